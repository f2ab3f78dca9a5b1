import random

from cipl.ir.text.printer import Line
from cipl.views.differences import Edit, differences


def lines(texts):
    return [Line(str(text)) for text in texts]


def test_edits_lead_from_the_old_listing_to_the_new():
    generator = random.Random(1)
    for _ in range(2000):
        kinds = generator.choice([2, 5, 40])
        old, new = (
            lines(generator.choices(range(kinds), k=generator.randrange(30))) for _ in range(2)
        )
        edited = list(old)
        for start, removed, added in reversed(differences(old, new)):
            edited[start : start + removed] = added
        assert edited == new


def test_only_what_changed_is_marked():
    assert differences(lines("abcdef"), lines("abcdef")) == []
    assert differences(lines("abcdef"), lines("acXefY")) == [
        Edit(1, 1, []),
        Edit(3, 1, lines("X")),
        Edit(6, 0, lines("Y")),
    ]


def test_a_line_that_moves_leaves_the_others_alone():
    assert differences(lines("abcde"), lines("eabcd")) == [Edit(0, 0, lines("e")), Edit(4, 1, [])]


def test_common_lines_stay_between_changes():
    old = lines(text for number in range(50) for text in (number, "x", f"old {number}", "}"))
    new = lines(text for number in range(50) for text in (number, "x", "}"))
    assert differences(old, new) == [Edit(4 * number + 2, 1, []) for number in range(50)]
