(* One solver process for the whole run of Coq. It ends when its input closes, as it does with Coq. *)

exception Unavailable of string

type process = { pid : int; requests : Unix.file_descr; replies : in_channel }

let running = ref None
let serial = ref 0
let program () = match Sys.getenv_opt "CERTLRA" with None | Some "" -> "certlra" | Some named -> named

let start () =
  let their_input, requests = Unix.pipe ~cloexec:true () in
  let replies, their_output = Unix.pipe ~cloexec:true () in
  let command = [| program (); "tactic"; "--serve" |] in
  let run () = Unix.create_process command.(0) command their_input their_output Unix.stderr in
  match Fun.protect run ~finally:(fun () -> List.iter Unix.close [ their_input; their_output ]) with
  | pid -> { pid; requests; replies = Unix.in_channel_of_descr replies }
  | exception Unix.Unix_error _ ->
      List.iter Unix.close [ requests; replies ];
      raise (Unavailable ("cannot run " ^ program () ^ ". Put it on PATH, or set CERTLRA"))

let stop process =
  running := None;
  Unix.close process.requests;
  close_in_noerr process.replies;
  try
    Unix.kill process.pid Sys.sigkill;
    ignore (Unix.waitpid [] process.pid)
  with Unix.Unix_error _ -> ()

(* Half a request would garble the next one, so the process does not outlive that. *)
let send process text =
  let rec write first =
    if first < String.length text then
      match Unix.single_write_substring process.requests text first (String.length text - first) with
      | count -> write (first + count)
      | exception Unix.Unix_error (Unix.EINTR, _, _) -> write first in
  let before = Sys.signal Sys.sigpipe Sys.Signal_ignore in
  let failure = match write 0 with () -> None | exception failure -> Some failure in
  Sys.set_signal Sys.sigpipe before;
  match failure with
  | None -> true
  | Some (Unix.Unix_error _) -> stop process; false
  | Some interruption -> stop process; raise interruption

(* Replies to requests that were interrupted are passed over. *)
let rec receive process prefix =
  let line = input_line process.replies and size = String.length prefix in
  if String.length line >= size && String.sub line 0 size = prefix then
    String.sub line size (String.length line - size)
  else receive process prefix

(* None if the process has died. *)
let exchange process request =
  incr serial;
  if not (send process (Printf.sprintf "request 2 %d\n%s" !serial request)) then None
  else
    match receive process (Printf.sprintf ":%d " !serial) with
    | reply -> Some reply
    | exception End_of_file -> stop process; None
    | exception interruption ->
        ignore (send process "cancel\n");
        raise interruption

let ask request =
  match Stdlib.Option.bind !running (fun process -> exchange process request) with
  | Some reply -> reply
  | None -> (
      let process = start () in
      running := Some process;
      match exchange process request with
      | Some reply -> reply
      | None ->
          raise (Unavailable (program () ^ " ended with no answer. It must be of the tactic's release")))
