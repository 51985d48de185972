(** All that the plugin asks of Coq. No other module but the grammar names Coq's own. *)

type term
type goal

val same : term -> term -> bool

module Terms : Hashtbl.S with type key = term

(** {1 Reading} *)

type view =
  | Global of string  (** by its canonical name *)
  | Variable of string * term option  (** its name and its body *)
  | Applied of term * term list
  | Implication of term * term
  | Choice of term * term * term  (** a match on a bool or a sumbool, with its two branches *)
  | Other

(** Of a term that is convertible with the given one, and is no cast, let or redex. *)
val view : goal -> term -> view

val conclusion : goal -> term

(** Each variable in context with its type, from the first. *)
val context : goal -> (term * term) list

val type_of : goal -> term -> term
val head_normal : goal -> term -> term
val normal : goal -> term -> term
val is_prop : goal -> term -> bool

(** The name and the type of each instance of a class, if that is loaded. *)
val instances : goal -> string -> (string * term) list

(** {1 Writing} *)

(** The names that end in this way, and the terms that they stand for. *)
val globals : string -> (string * term) list

val apply : term -> term list -> term
val let_in : value:term -> of_type:term -> term -> term

(** The variable of the nth enclosing let. *)
val bound : int -> term

val vm_cast : term -> of_type:term -> term
val is_well_typed : goal -> term -> bool

(** {1 Tactics} *)

type tactic = unit Proofview.tactic
type words = [ `Word of string | `Term of term * string ] list

val on_goal : (goal -> tactic) -> tactic
val sequence : tactic list -> tactic
val action : (unit -> unit) -> tactic
val fail : goal -> words -> tactic

(** The handler gets the cause of a failure. A timeout or an interrupt is none. *)
val on_failure : tactic -> (string -> tactic) -> tactic

(** The second runs if the first fails and the test then holds. *)
val retry_if : (unit -> bool) -> tactic -> tactic -> tactic

val exact : term -> tactic
val pose_proof : term -> tactic
val exfalso : tactic
val split : tactic

(** [Set] and [Unset] change it, and it is set at first. *)
val flag : string list -> unit -> bool
