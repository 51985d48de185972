"""What problems, proofs and claims mean. Nothing here sees the text of a file.

An *assignment* gives each Boolean variable a truth value, each rational variable a rational and
each integer variable an integer. Those three are the *sorts*, which messages call Bool, Real and
Int. A number is *whole* if it is an integer. An assignment also makes each *function symbol* a
function from lists of rationals to rationals, whose values are whole if the symbol says so.

A *problem* is a list of formulas of linear arithmetic, which messages call the assertions in
force, and perhaps some *objectives*: terms to make as large or as small as possible. A
*certificate* makes a claim about a problem, and backs it with two kinds of evidence. A *model*
shows that some formulas can all be true. A *refutation*, by four rules, shows that they cannot.

Read the files in this order, which is also that of docs/certificates.md:

    notation      Python's words for types. It holds no mathematics
    errors        how a check fails
    linear        exact numbers and linear forms
    nodes         the eight kinds of term
    terms         the normal form. It rounds bounds on integers, so that no rule has to
    rays          the value of a term at a point that moves
    models        evaluating formulas
    rows          comparisons, ready to be added up
    definitions   clauses, always true, that say what a compound term means
    scratch       a quick set and a quick sum, for the rules to work with
    rules         the four rules of inference
    claims        what must be shown for each claim

A claim is shown when its `verify` returns. Any exception at all means that it is not.

The kernel is called by the *readers*, which parse the files. Python cannot enforce what it asks of
them, so check these there:

1. A check uses one table of terms, the problem's. Every formula and every unknown that they pass
   in came from that table, or is the negation of such a formula. They make up no node's number.
2. They pass arguments of the declared types. They change no object of the kernel's but a Model,
   and no list or dictionary that they have passed in. Monomials are as their type's comment says.
3. They make no ProvedClause and no new kind of Definition or Claim, and use no name of the
   kernel's that starts with an underscore. Tests of the source hold this.
4. They go on to a later objective only once the claim about the one before is shown.
5. They do not run two checks on one table at the same moment, since those would share its scratch.

On the Python: its integers have no limit on their size, and `//` rounds down. `a is b` says that
two names stand for the very same object. `[*xs, y]` is the list xs followed by y. `@final` says
that a class has no subclasses, and `Final` that a name is a constant. `__eq__` says what `==`
means, and so which keys of a dictionary are the same. `__hash__` only helps to find them. This
source runs as it is. For speed, an install also translates it to C with mypyc, which keeps integers
unlimited.
"""
