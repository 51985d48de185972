open Names

type term = EConstr.t
type goal = Proofview.Goal.t

let env = Proofview.Goal.env
let sigma = Proofview.Goal.sigma

let same a b = Constr.equal (EConstr.Unsafe.to_constr a) (EConstr.Unsafe.to_constr b)

module Terms = Hashtbl.Make (struct
  type t = term
  let equal = same
  let hash a = Constr.hash (EConstr.Unsafe.to_constr a)
end)

type view =
  | Global of string
  | Variable of string * term option
  | Applied of term * term list
  | Implication of term * term
  | Choice of term * term * term
  | Other

let name_of = function
  | GlobRef.ConstRef constant -> KerName.to_string (Constant.canonical constant)
  | other -> Libnames.string_of_path (Nametab.path_of_global other)

let type_of goal term = Retyping.get_type_of (env goal) (sigma goal) term
let head_normal goal = Reductionops.whd_all (env goal) (sigma goal)
let normal goal = Tacred.compute (env goal) (sigma goal)

let is_prop goal term =
  match EConstr.kind (sigma goal) term with
  | Constr.Sort sort -> Sorts.is_prop (EConstr.ESorts.kind (sigma goal) sort)
  | _ -> false

(* The body of a binder, if it does not use the variables that are bound. *)
let unbound goal count body =
  if EConstr.Vars.noccur_between (sigma goal) 1 count body then Some (EConstr.Vars.lift (-count) body)
  else None

let is_choice case =
  let is name = Coqlib.check_ind_ref name case.Constr.ci_ind in
  is "core.bool.type" || is "core.sumbool.type"

let rec view goal term =
  let open Constr in
  match EConstr.kind (sigma goal) term with
  | Cast (inner, _, _) -> view goal inner
  | LetIn (_, value, _, body) -> view goal (EConstr.Vars.subst1 value body)
  | Proj (field, record) ->
      view goal (Retyping.expand_projection (env goal) (sigma goal) field record [])
  | App (head, _) when EConstr.isLambda (sigma goal) head ->
      view goal (Reductionops.whd_beta (env goal) (sigma goal) term)
  | App (head, arguments) -> Applied (head, Array.to_list arguments)
  | Var id ->
      let declaration = EConstr.lookup_named id (env goal) in
      Variable (Id.to_string id, Context.Named.Declaration.get_value declaration)
  | Const _ | Ind _ | Construct _ -> (
      try Global (name_of (fst (EConstr.destRef (sigma goal) term))) with Not_found -> Other)
  | Prod (_, premise, body) -> (
      match unbound goal 1 body with
      | Some body when is_prop goal (head_normal goal (type_of goal premise)) ->
          Implication (premise, body)
      | _ -> Other)
  | Case (case, _, _, _, _, test, branches) when is_choice case -> (
      match Array.map (fun (names, body) -> unbound goal (Array.length names) body) branches with
      | [| Some first; Some second |] -> Choice (test, first, second)
      | _ -> Other)
  | _ -> Other

let conclusion goal = Reductionops.nf_evar (sigma goal) (Proofview.Goal.concl goal)

let context goal =
  let entry (id, statement) = (EConstr.mkVar id, Reductionops.nf_evar (sigma goal) statement) in
  List.rev_map entry (Tacmach.pf_hyps_types goal)

let of_reference reference = EConstr.mkRef (reference, EConstr.EInstance.empty)
let references suffix = Nametab.locate_all (Libnames.qualid_of_string suffix)
let globals suffix = List.map (fun found -> (name_of found, of_reference found)) (references suffix)

let instances goal name =
  references name
  |> List.concat_map (Typeclasses.instances (env goal) (sigma goal))
  |> List.map Typeclasses.instance_impl
  |> List.map (fun found -> (name_of found, fst (Typeops.type_of_global_in_context (env goal) found)))
  |> List.map (fun (name, statement) -> (name, EConstr.of_constr statement))

let apply head arguments = EConstr.applist (head, arguments)
let let_in ~value ~of_type body = EConstr.mkLetIn (Context.anonR, value, of_type, body)
let bound = EConstr.mkRel
let vm_cast term ~of_type = EConstr.mkCast (term, Constr.VMcast, of_type)

let is_well_typed goal term =
  try ignore (Typing.type_of (env goal) (sigma goal) term); true
  with Pretype_errors.PretypeError _ | Type_errors.TypeError _ -> false

type tactic = unit Proofview.tactic
type words = [ `Word of string | `Term of term * string ] list

let on_goal = Proofview.Goal.enter
let sequence = Tacticals.tclTHENLIST
let action run = Proofview.tclLIFT (Proofview.NonLogical.make run)

let fail goal words =
  let show = function
    | `Word word -> Pp.str word
    | `Term (term, ending) ->
        let level = Constrexpr.LevelLe 69 in (* as one side of an equation *)
        Pp.(Printer.pr_econstr_n_env (env goal) (sigma goal) level term ++ str ending) in
  Tacticals.tclZEROMSG Pp.(hov 2 (prlist_with_sep spc show (`Word "certlra:" :: words)))

let catch_if test tactic handler =
  Proofview.tclORELSE tactic (fun (cause, info) ->
    match cause with
    | Logic_monad.Tac_Timeout -> Proofview.tclZERO ~info cause
    | _ -> if test () then handler cause else Proofview.tclZERO ~info cause)

let on_failure tactic handler =
  catch_if (fun () -> true) tactic (fun cause -> handler (Pp.string_of_ppcmds (CErrors.print cause)))

let retry_if test first second = catch_if test first (fun _ -> second)

(* Only the kernel's typing gives a cast to the virtual machine, but it knows no existential variable. *)
let kernel_type goal proof =
  match EConstr.to_constr_opt (sigma goal) proof with
  | None -> None
  | Some closed -> (
      let env = Environ.set_universes (Evd.universes (sigma goal)) (env goal) in
      try Some (EConstr.of_constr (Typeops.infer env closed).Environ.uj_type)
      with failure when CErrors.noncritical failure -> None)

let exact proof =
  on_goal (fun goal ->
    let is_goal found =
      Reductionops.infer_conv (env goal) (sigma goal) found (Proofview.Goal.concl goal) in
    match Option.bind (kernel_type goal proof) is_goal with
    | Some sigma -> sequence [ Proofview.Unsafe.tclEVARS sigma; Tactics.exact_no_check proof ]
    | None -> Tactics.exact_check proof)

let pose_proof proof =
  on_goal (fun goal ->
    let sigma, _ = Typing.type_of (env goal) (sigma goal) proof in
    sequence [ Proofview.Unsafe.tclEVARS sigma; Tactics.pose_proof Anonymous proof ])

let exfalso = on_goal (fun _ -> Tactics.elim_type (of_reference (Coqlib.lib_ref "core.False.type")))
let split = sequence [ Tactics.simplest_split; Tactics.intros ]
let flag key = Goptions.declare_bool_option_and_ref ~depr:false ~key ~value:true
