"""Which `%` another name could see, if lists were passed by reference."""

import pytest

from tests.frontends.reading import read

FUNCTIONS = """int list g; int list h;
int list same(int list p) { return p; }
int list fresh() { return 1 : 2 : NIL; }
int keep(int list p) { g = p; return 0; }
int first(int list p) { return ?p; }
"""
TAKE = "int take(int list p) { %p; return ?p; }"
WALK = "int walk(int list p) { for (; p; %p) write(?p); return 0; }"
COUNT = "int count(int list p) { if (p == NIL) return 0; %p; return 1 + count(p); }"
BOTH = "int both(int list p, int list q) { %p; return ?p + ?q; }"
DROP = "int drop(int x) { %g; return x; }"


@pytest.mark.parametrize(
    ("function", "body", "codes"),
    [
        ("", "b = a; %a; write(?b);", "W108"),
        ("", "b = a; %b; write(?a);", "W108"),
        ("", "b = 0 : a; %a; write(?!b);", "W108"),
        ("", "b = same(a); %a; write(?b);", "W108"),
        ("", "keep(a); %a; write(?g);", "W108"),
        ("", "if (?a) b = a; %a; if (b) write(1);", "W108"),
        (TAKE, "take(a); write(?a);", "W108"),
        (TAKE + "int pass(int list p) { return take(p); }", "pass(a); write(?a);", "W108"),
        (TAKE, "for (;;) take(a);", "W108"),
        (BOTH, "both(a, a);", "W108"),
        (DROP, "g = a; drop(1); write(?a);", "W108"),
        (DROP, "g = a; h = a; b = drop >> fresh(); write(?h);", "W108"),
        (WALK, "walk(a); walk(a);", "W109"),
        (COUNT, "count(a); write(?a);", "W109"),
        ("", "for (; a; %a) { write(first(b)); b = a; }", "W109"),
        ("int lose(int list p) { %p; return 0; }", "lose(a); write(?a);", "W102"),
        ("", "%a; a = %a; write(?a);", ""),
        ("", "b = a; write(?b); %a; write(?a);", ""),
        ("", "b = a; %a; b = fresh(); write(?b);", ""),
        ("", "%a; b = a; write(?b);", ""),
        ("", "b = 0 : a; %b; write(?a);", ""),
        ("", "a = fresh(); b = fresh(); %a; write(?b);", ""),
        ("", "b = same(fresh()); a = same(a); %a; write(?b);", ""),
        ("", "if (?a) b = a; else { %a; write(first(b)); }", ""),
        (TAKE, "take(a); take(0 : fresh());", ""),
        (TAKE, "take(0 : a); write(?a);", ""),
        (BOTH, "both(a, fresh());", ""),
        (DROP, "g = a; drop(1); write(?g);", ""),
        (WALK + COUNT, "walk(a); count(fresh());", ""),
    ],
)
def test_a_pop_is_marked_only_if_another_name_is_used_after_it(function, body, codes):
    main = f"int main() {{ int list a; int list b; a = 1 : 2 : 3 : NIL; {body} }}"
    found = [each.code for each in read(FUNCTIONS + function + main).diagnostics]
    assert [
        code for code in found if code[0] == "E" or code in ("W102", "W108", "W109")
    ] == codes.split()
