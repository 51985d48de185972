(* Builds the terms of a reply. certlra/coq/tactic/reply.py gives the format. *)

open Internals

exception Not_loaded of string
exception Malformed

(* A name with a dot is the standard library's, and any other is ours. *)
let located name =
  let is_meant (full, _) =
    if String.contains name '.' then Request.is_standard full
    else List.hd (String.split_on_char '.' full) = "Certlra" in
  match List.find_opt is_meant (globals name) with
  | Some (_, term) -> term
  | None -> raise (Not_loaded name)

(* For one term only, since the user may take back the loading of a library. *)
let known = Hashtbl.create 100

let global name =
  if not (Hashtbl.mem known name) then Hashtbl.add known name (located name);
  Hashtbl.find known name

let call name = apply (global name)

let positive digits =
  let one = global "BinNums.xI" and zero = global "BinNums.xO" and term = ref (global "BinNums.xH") in
  let append digit = term := apply (if digit = '1' then one else zero) [ !term ] in
  String.iteri (fun i digit -> if i > 0 then append digit) digits;
  !term

let after_first word = String.sub word 1 (String.length word - 1)

let subterm { Request.subterms; _ } digits =
  match int_of_string_opt digits with
  | Some index when 0 <= index && index < Array.length subterms -> subterms.(index)
  | _ -> raise Malformed

let leaf request word =
  match word.[0] with
  | '$' -> subterm request (after_first word)
  | '^' -> (
      match int_of_string_opt (after_first word) with
      | Some depth when depth > 0 -> bound depth
      | _ -> raise Malformed)
  | '#' -> positive (after_first word)
  | '+' -> call "BinNums.Zpos" [ positive (after_first word) ]
  | '-' -> call "BinNums.Zneg" [ positive (after_first word) ]
  | 'a' .. 'z' | 'A' .. 'Z' -> global word
  | _ -> raise Malformed

let form goal request head arguments =
  match head, arguments with
  | "let", [ of_type; value; body ] -> let_in ~value ~of_type body
  | "type", [ term ] -> type_of goal term
  | "vm", [ test ] ->
      let bool = global "Datatypes.bool" and yes = global "Datatypes.true" in
      vm_cast (call "Logic.eq_refl" [ bool; yes ]) ~of_type:(call "Logic.eq" [ bool; test; yes ])
  | "list", of_type :: items ->
      let cons rest item = call "Datatypes.cons" [ of_type; item; rest ] in
      List.fold_left cons (call "Datatypes.nil" [ of_type ]) (List.rev items)
  | _ -> apply (leaf request head) arguments

let term goal request text =
  Hashtbl.clear known;
  let position = ref 0 in
  let peek () = if !position < String.length text then text.[!position] else ')' in
  let word () =
    let first = !position in
    while not (String.contains " ()" (peek ())) do incr position done;
    if !position = first then raise Malformed else String.sub text first (!position - first) in
  let rec item () =
    if peek () <> '(' then leaf request (word ())
    else begin
      incr position;
      if peek () = '(' then
        let head = item () in
        apply head (items [])
      else
        let head = word () in
        form goal request head (items [])
    end
  and items earlier =
    let is_end = peek () = ')' in
    incr position;
    if is_end then List.rev earlier else items (item () :: earlier) in
  item ()

let plain text : words =
  String.split_on_char ' ' text |> List.filter (( <> ) "") |> List.map (fun word -> `Word word)

(* A term is in braces, and a comma or a full stop may follow it. *)
let message goal request text : words =
  let from_term piece =
    Scanf.sscanf piece "%[^}]}%[,.]%[^\n]" (fun inside ending rest ->
      `Term (term goal request inside, ending) :: plain rest) in
  match String.split_on_char '{' text with
  | start :: pieces -> plain start @ List.concat_map from_term pieces
  | [] -> []
