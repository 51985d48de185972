(* The replies that led to proofs, in a file of the working directory. Coq checks each as if it were new.

   A line has the digest of a request, a space and the reply. The last line for a request counts. *)

let file = ".certlra.cache"
let is_on = Internals.flag [ "Certlra"; "Cache" ]
let key request = Digest.to_hex (Digest.string request)

let read () =
  let replies = Hashtbl.create 100 in
  let add line =
    match String.index_opt line ' ' with
    | Some gap ->
        let reply = String.sub line (gap + 1) (String.length line - gap - 1) in
        Hashtbl.replace replies (String.sub line 0 gap) reply
    | None -> () in
  (match open_in_bin file with
   | exception Sys_error _ -> ()
   | channel ->
       let lines () =
         try while true do add (input_line channel) done with End_of_file | Sys_error _ -> () in
       Fun.protect lines ~finally:(fun () -> close_in_noerr channel));
  replies

(* Not a lazy value, which would keep the exception of an interrupted reading. *)
let loaded = ref None

let replies () =
  if Stdlib.Option.is_none !loaded then loaded := Some (read ());
  Stdlib.Option.get !loaded

let find request = if is_on () then Hashtbl.find_opt (replies ()) (key request) else None

(* A line starts with its break, so that one which was cut short spoils no other. *)
let append line =
  let channel = Unix.openfile file Unix.[ O_WRONLY; O_APPEND; O_CREAT; O_CLOEXEC ] 0o666 in
  Fun.protect ~finally:(fun () -> Unix.close channel) (fun () ->
    Unix.lockf channel Unix.F_LOCK 0;
    ignore (Unix.write_substring channel ("\n" ^ line) 0 (String.length line + 1)))

(* A folder that cannot be written costs only the cache. *)
let remember (request, reply) =
  if is_on () && find request <> Some reply then begin
    Hashtbl.replace (replies ()) (key request) reply;
    try append (key request ^ " " ^ reply) with Unix.Unix_error _ -> ()
  end
