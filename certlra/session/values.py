"""What a model says of the names that a script has declared."""

from certlra.formats.smtlib.operators import Value, sort_of
from certlra.formats.smtlib.printing import abstract_name, truth_text
from certlra.formats.smtlib.sorts import is_arithmetic
from certlra.formats.smtlib.symbols import DECLARED, UNINTERPRETED, Symbols
from certlra.terms.linear import Linear
from certlra.terms.model import FunctionTable, Valuation
from certlra.terms.rational import ONE, ZERO, Rational


def declared_values(
    symbols: Symbols[Value], model: Valuation, variables: dict[str, Value], numbers_abstract: bool
) -> dict[str, Rational | str]:
    """As `Context.declared_values`."""
    abstract = abstract_values(symbols, model) if model.terms.elements else {}

    def shown(value: Rational, sort: str) -> Rational | str:
        if is_arithmetic(sort):
            return truth_text(value.numerator > 0) if sort == "Bool" else value
        number = abstract[sort][value.numerator]
        name = abstract_name(symbols.sorts.shown(sort), number)
        return Rational(number) if numbers_abstract else name

    values = {name: shown(_value(model, term), sort_of(term)) for name, term in variables.items()}
    for symbol, table in function_tables(symbols, model).items():
        function, name = symbols.functions[symbol], symbols.variable_name(symbol)
        for point, value in table:
            arguments = map(shown, point, function.sorts)
            values[f"{name}({', '.join(map(str, arguments))})"] = shown(value, function.sort)
    return values


def function_tables(symbols: Symbols[Value], model: Valuation) -> dict[str, FunctionTable]:
    """For each declared function, by its symbol."""
    tables, declared = model.tables(), symbols.names_with_role(UNINTERPRETED)
    return {symbol: tables.get(symbols.variable_name(symbol), []) for symbol in declared}


def abstract_values(symbols: Symbols[Value], model: Valuation) -> dict[str, dict[int, int]]:
    """For each declared sort, a number from 0 up for each integer that stands for a value."""
    found = [(sort_of(term), term) for _, term in symbols.with_role(DECLARED)]
    values = [(sort, model.number(term)) for sort, term in found if isinstance(term, Linear)]
    for symbol, table in function_tables(symbols, model).items():
        function = symbols.functions[symbol]
        for point, value in table:
            values += zip([*function.sorts, function.sort], [*point, value], strict=True)
        values.append((function.sort, ZERO))  # its value at all other points
    numbers: dict[str, dict[int, int]] = {}
    for sort, value in values:
        if not is_arithmetic(sort):
            codes = numbers.setdefault(sort, {})
            codes.setdefault(value.numerator, len(codes))
    return numbers


def _value(model: Valuation, term: Value) -> Rational:
    return model.number(term) if isinstance(term, Linear) else ONE if model.truth(term) else ZERO
