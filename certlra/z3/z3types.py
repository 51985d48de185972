"""z3py's one exception."""


class Z3Exception(Exception):
    def __init__(self, value: object) -> None:
        super().__init__(value)
        self.value = value


def outside_the_logic(what: str) -> Z3Exception:
    return Z3Exception(
        f"{what} is outside certlra's logic: linear arithmetic, Booleans and uninterpreted "
        "functions, with no quantifiers"
    )
