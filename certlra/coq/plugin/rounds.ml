(* The tactic. It decides nothing, and Coq checks the terms that it is given.

   In each round it prepares the goal and asks about it. The reply is a proof, or it asks for the
   goal to be split, or it has facts to add to the context for another round. *)

open Internals

let most_rounds = 8

type state = {
  prepare : tactic;
  is_users : string -> bool;  (* whether a variable was there before the tactic *)
  answer : string -> string;
  rounds : int;
  added : term list;
  has_lost_fact : bool;
  exchanges : (string * string) list;
}

let say goal text = fail goal (Reply.plain text)

(* None if its library is not loaded, or if it is a congruence of a dependent function. *)
let fact goal request text =
  match Reply.term goal request text with
  | term -> if is_well_typed goal term then Some term else None
  | exception Reply.Not_loaded _ -> None

(* Asks, and goes on with the fields of the reply. *)
let exchange state goal request continue =
  try
    let reply = state.answer request.Request.text in
    let state = { state with exchanges = (request.Request.text, reply) :: state.exchanges } in
    continue state (String.split_on_char '\t' reply)
  with
  | Solver.Unavailable cause -> say goal cause
  | Reply.Not_loaded name ->
      say goal (name ^ " is not loaded. For goals over R, require Rbase or Reals.")
  | Reply.Malformed -> say goal "the solver's reply is malformed"

let rec round state =
  let ask goal =
    let request = Request.describe ~is_users:state.is_users goal in
    exchange state goal request (fun state -> follow state goal request) in
  sequence [ state.prepare; on_goal ask ]

and follow state goal request = function
  | [ "proof"; text ] ->
      let refused cause = say goal ("Coq refuses the proof, which is a bug in certlra. " ^ cause) in
      let remember () = List.iter Cache.remember state.exchanges in
      sequence [ on_failure (exact (Reply.term goal request text)) refused; action remember ]
  | [ "split" ] -> sequence [ split; round state ]
  | "open" :: with_all_facts :: without :: texts ->
      let facts = List.filter_map (fact goal request) texts in
      let has_lost_fact = state.has_lost_fact || List.length facts < List.length texts in
      let fresh = List.filter (fun fact -> not (List.exists (same fact) state.added)) facts in
      if List.length fresh = 0 then
        fail goal (Reply.message goal request (if has_lost_fact then without else with_all_facts))
      else if state.rounds = most_rounds then fail goal (Reply.message goal request without)
      else
        let rounds = state.rounds + 1 and added = fresh @ state.added in
        sequence (List.map pose_proof fresh @ [ round { state with rounds; added; has_lost_fact } ])
  | [ "error"; cause ] -> say goal cause
  | _ -> raise Reply.Malformed

(* A goal of lra's is first tried as it stands, since zify would make its proof depend on each
   hypothesis about nat in the section. *)
let start state goal =
  let request = Request.describe ~is_users:state.is_users goal in
  if not request.Request.has_fractions then round state
  else
    exchange state goal request (fun state -> function
      | "proof" :: _ as fields -> follow state goal request fields
      | _ -> round state)

let certlra prepare =
  on_goal (fun goal ->
    let name (variable, _) =
      match view goal variable with Variable (name, _) -> Some name | _ -> None in
    let names = List.filter_map name (context goal) in
    let is_users name = List.mem name names in
    let first answer =
      let added = [] and exchanges = [] in
      on_goal (start { prepare; is_users; answer; rounds = 1; added; has_lost_fact = false; exchanges }) in
    let used_cache = ref false in
    let remembered request =
      match Cache.find request with
      | Some reply -> used_cache := true; reply
      | None -> Solver.ask request in
    let is_proposition = is_prop goal (head_normal goal (type_of goal (conclusion goal))) in
    let attempts = retry_if (fun () -> !used_cache) (first remembered) (first Solver.ask) in
    sequence (if is_proposition then [ attempts ] else [ exfalso; attempts ]))
