"""From text to the kernel's terms, problems and steps.

A mistake in reading a problem makes a verdict true of some other problem, so these files are
trusted as the kernel is:

    limits         bounds on input
    sexpressions   SMT-LIB's tokens and parentheses
    numerals       its numbers
    long_sums      keeps nested sums from being copied at every level
    choices        products with an ite of constants
    names          the names of variables and functions in the kernel
    sorts          sorts, and how those that the kernel lacks are coded
    operators      SMT-LIB's operators, in terms of the kernel's few
    functions      declared, defined and opaque functions
    theories       the sorts of other theories' operators
    scope          what each name means
    shapes         applications, let and annotations
    foreign        quantifiers, match and calls of opaque functions
    expressions    tokens and groups, to their values
    options        the options that bear on a query
    objectives     objectives and soft constraints
    declaring      the commands that give names their meanings
    commands       assertions, objectives and their stack
    mps_numbers    the numbers of an MPS file
    mps_rows       its rows and columns, and their limits
    mps_logic      what semi-continuous columns, indicators, ordered sets and functions mean
    mps_groups     the sections SOS and GENCONS
    mps            the other sections, and the whole file

These read a certificate. They prove nothing themselves, and only hand its lines to the kernel:

    lines          lines, numbers and the names of variables
    words          each spelling, with what it has come to mean
    declarations   the terms that a section names
    steps          one call of a rule for each step
    sections       a claim, and the evidence for it
"""
