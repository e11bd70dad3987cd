from hypothesis import given, strategies as st

import solver
from solver.expr.divisors import common_divisors, scaled_down, scaled_up
from tests.helpers import expressions, language


@given(expressions("abc", 4), st.integers(0, 3))
def test_dividing_maps_the_words_one_to_one(expr, factor):
    expr = solver.parse(str(expr).replace("a", "(a^2)").replace("b", f"(a^{2 * factor})"))
    divisors = common_divisors([expr])
    divided = [solver.parse_word(" ".join(word)) for word in language(scaled_down(expr, divisors))]
    restored = {solver.Word(scaled_up(word, divisors)) for word in divided}
    assert {word for word in restored if sum(word.values()) <= 6} == {
        solver.parse_word(" ".join(word)) for word in language(expr)
    }


def test_a_witness_is_scaled_up_again():
    assert solver.subset("(a^2 | b^3)[1,3]", "(a^2 | b^3)[1,2] | c", method="interval").witness in [
        {"a": 6},
        {"a": 4, "b": 3},
        {"a": 2, "b": 6},
        {"b": 9},
    ]
