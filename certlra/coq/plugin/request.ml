(* Describes a goal to the solver. certlra/coq/tactic/request.py gives the format. *)

open Internals

type t = { text : string; subterms : term array; has_fractions : bool (* terms of Q or R *) }

let is_standard name =
  List.mem (List.hd (String.split_on_char '.' name)) [ "Coq"; "Corelib"; "Stdlib" ]

(* The last two parts of a name stay the same where the library moves a definition to another file. *)
let short name =
  match List.rev (String.split_on_char '.' name) with
  | last :: home :: _ when is_standard name || String.equal name "Certlra.TacticLemmas.kept" ->
      home ^ "." ^ last
  | _ -> "?"

let standard_name goal term = match view goal term with Global name -> short name | _ -> "?"

let unary goal term =
  match view goal term with
  | Applied (head, [ argument ]) -> (standard_name goal head, Some argument)
  | Global name -> (short name, None)
  | _ -> ("?", None)

(* In binary. *)
let rec positive_digits goal later term =
  match unary goal term with
  | "BinNums.xO", Some rest -> positive_digits goal ("0" :: later) rest
  | "BinNums.xI", Some rest -> positive_digits goal ("1" :: later) rest
  | "BinNums.xH", None -> Some (String.concat "" ("0b1" :: later))
  | _ -> None

let rec natural_digits goal count term =
  match unary goal term with
  | "Datatypes.S", Some rest -> natural_digits goal (count + 1) rest
  | "Datatypes.O", None -> Some (string_of_int count)
  | _ -> None

let numeral goal sort term =
  match sort with
  | "BinNums.positive" -> positive_digits goal [] term
  | "Datatypes.nat" -> natural_digits goal 0 term
  | _ -> None

let memoised table compute key =
  match Terms.find_opt table key with
  | Some known -> known
  | None ->
      let found = compute key in
      Terms.add table key found;
      found

(* Whether a constant that the user has declared to lra is applied to numerals and such terms alone. *)
let is_ground goal =
  let constant (_, statement) =
    match view goal statement with
    | Applied (_, [ _; subject ]) -> (match view goal subject with Global name -> Some name | _ -> None)
    | _ -> None in
  let all = instances goal "DeclConstant.DeclaredConstant" in
  let declared = List.filter_map constant all in
  let rec is_closed names term =
    match view goal term with
    | Global name -> List.mem name names
    | Applied (head, arguments) -> is_closed names head && List.for_all (is_closed declared) arguments
    | _ -> false in
  match List.filter_map constant (List.filter (fun (name, _) -> not (is_standard name)) all) with
  | [] -> fun _ -> false
  | own -> is_closed own

(* The variables that zify makes for these may be bound more loosely than the terms that they replace. *)
let has_own_specifications goal =
  List.concat_map (instances goal) [ "ZifyClasses.UnOpSpec"; "ZifyClasses.BinOpSpec" ]
  |> List.exists (fun (name, _) -> not (is_standard name))

let describe ~is_users goal =
  let text = Buffer.create 1000 and subterms = ref [] and count = ref 0 in
  let sorts = Terms.create 20 and numbers = Terms.create 100 and lines = Hashtbl.create 100 in
  let is_ground = is_ground goal and fresh = if has_own_specifications goal then "other" else "fresh" in
  let sort_named =
    memoised sorts (fun of_type ->
      let of_type = head_normal goal of_type in
      if is_prop goal of_type then "Prop" else standard_name goal of_type) in
  let add term words =
    Buffer.add_string text (String.concat " " words ^ "\n");
    subterms := term :: !subterms;
    incr count;
    string_of_int (!count - 1) in
  (* Terms that differ only in what [view] looks through, or in their universes, share a line. *)
  let share key term words =
    if not (Hashtbl.mem lines key) then Hashtbl.add lines key (add term words);
    Hashtbl.find lines key in
  let rec number term = memoised numbers line term
  and line term =
    let sort = sort_named (type_of goal term) in
    let compound kind parts =
      let words = sort :: kind :: List.map number parts in
      share (String.concat " " words) term words in
    let is_number = List.mem sort [ "BinNums.Z"; "Datatypes.nat" ] in
    match numeral goal sort term, view goal term with
    | Some digits, _ -> share (sort ^ digits) term [ sort; "numeral"; digits ]
    | None, _ when is_number && is_ground term -> evaluated sort term
    | None, Global name -> share name term [ sort; "global"; short name ]
    | None, Variable (name, None) ->
        share name term [ sort; (if is_users name then "variable" else fresh) ]
    | None, Variable (name, Some body) -> share name term [ sort; "let"; number body ]
    | None, Applied (head, arguments) -> compound "apply" (head :: arguments)
    | None, Implication (premise, body) -> compound "implies" [ premise; body ]
    | None, Choice (test, first, second) ->
        compound "if" [ test; first; second; head_normal goal (type_of goal test) ]
    | None, Other -> add term [ sort; "other" ]
  and evaluated sort term =
    let value = normal goal term in
    if is_ground value then add term [ sort; "other" ] else number value in
  let root (variable, statement) =
    if sort_named (type_of goal statement) = "Prop" then
      Some (add variable [ "?"; "proof"; number statement ])
    else
      match view goal variable, view goal statement with
      | Variable (_, None), Applied _ -> Some (add variable [ "?"; "datum"; number statement ])
      | _ -> None in
  let roots = List.filter_map root (context goal) in
  let last = String.concat " " ("goal" :: number (conclusion goal) :: roots) in
  let is_field _ sort found = found || List.mem sort [ "QArith_base.Q"; "RbaseSymbolsImpl.R" ] in
  { text = Buffer.contents text ^ last ^ "\n";
    subterms = Array.of_list (List.rev !subterms);
    has_fractions = Terms.fold is_field sorts false }
