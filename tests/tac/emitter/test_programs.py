import re

import pytest

from tests.tac.emitter.engines import emit, main, on_machine, run


def test_a_module_without_an_entry_does_nothing():
    assert run("function @main() -> int {\nentry:\nwrite 1\nreturn 3\n}")[:2] == (b"", 0)


def test_the_entry_may_be_called_and_reaches_global_lists():
    program = """
        global @seen: int_list
        global @depth: int
        entry @main
        function @main() -> int {
        entry:
            %l: int_list = load @seen
            %n: int = load @depth
            %n: int = add %n, 1
            store @depth, %n
            %l: int_list = cons %n, %l
            store @seen, %l
            %1: int = lt %n, 3
            branch %1, deeper, done
        deeper:
            %2: int = call @relay, 0
            jump done
        done:
            %l: int_list = load @seen
            %3: int = head %l
            write %3
            %4: int = add %n, 256
            return %4
        }
        function @relay(%unused: int) -> int {
        entry:
            %1: int = call @main
            return %1
        }"""
    assert run(program)[:2] == (b"333", 1)


def test_names_stay_apart_from_opcodes_and_from_each_other():
    names = ["add", "add_2", "char", "cipl", "cipl_end", "_cipl_end", "a.b", "a_b", "text_1"]
    functions = "".join(
        f"function @{name}() -> int {{\nentry:\nbranch 1, end, no\nno:\nreturn 0\n"
        f"end:\nreturn {index}\n}}\n"
        for index, name in enumerate(names)
    )
    calls = [f"%x: int = call @{name}\nwrite %x" for name in names]
    program = main(
        *calls, 'store @pop, 1\nwrite "the text"', before="global @pop: int\n" + functions
    )
    assert run(program).output == b"012345678the text"
    assert "\nadd_2:\n    brnz add_2_end, 1\n" in emit(program).text


def test_a_list_parameter_may_start_empty_and_grow():
    grow = """function @grow(%l: int_list) -> int {
        entry:
            %l: int_list = cons 5, %l
            %1: int = head %l
            return %1
        }"""
    assert run(main("%x: int = call @grow, nil:int_list\nwrite %x", before=grow)).output == b"5"


def test_a_list_is_built_first_to_last():
    program = main("""
        %first: int_list = open_list
        %last: int_list = append %first, 1
        %last: int_list = append %last, 2
        %end: int_list = cons 3, nil:int_list
        %l: int_list = close_list %first, %last, %end
        jump test
        test:
        %1: int = is_empty %l
        branch %1, done, body
        body:
        %2: int = head %l
        write %2
        %l: int_list = tail %l
        jump test
        done:""")
    assert run(program).output == b"123"


@pytest.mark.slow
def test_three_thousand_live_variables_survive_a_recursive_call():
    count = 3000
    crowd = "\n".join(
        [
            "function @crowd(%n: int) -> int {\nentry:",
            *(f"%v{i}: int = add %n, {i}" for i in range(count)),
            "%total: int = copy 0\nbranch %n, deeper, sum\ndeeper:",
            "%1: int = sub %n, 1\n%total: int = call @crowd, %1\njump sum\nsum:",
            *(f"%total: int = add %total, %v{i}" for i in range(count)),
            "return %total\n}",
        ]
    )
    program = main("%x: int = call @crowd, 2\nwrite %x", before=crowd)
    assert int(run(program, spilled=False).output) == 3 * sum(range(count)) + 3 * count
    assert max(map(int, re.findall(r"\$(\d+)", emit(program).text))) < 1023


def test_temporaries_are_reused():
    program = main("%0: int = read", *(f"%{i + 1}: int = add %{i}, 1" for i in range(2000)))
    assert set(re.findall(r"\$\d+", emit(program).text)) == {"$0"}


def test_only_the_routines_that_are_called_are_emitted():
    text = emit(main('%s: string = join "a", "b"')).text
    assert ("cipl_join:" in text, "cipl_compare" in text) == (True, False)


def test_comments_quote_the_source_and_spans_lead_back_to_it():
    program = main("%n: int = read [1:1]\nwrite [2:1] %n")
    listing = emit(program, source="read(n); // \x0c é\n  write(n);" + " " * 500 + "x")
    lines = listing.text.split("\n")
    start = lines.index("    // 1: read(n); //   é")
    assert lines[start + 1].split() == ["scani", "$0", "//", "n"]
    assert lines[start + 2].startswith("    // 2: write(n);")
    assert len(lines[start + 2]) < 120
    assert [listing.spans[start + offset].line for offset in (2, 4)] == [1, 2]


def test_an_optimised_loop_has_neither_a_move_nor_a_jump():
    program = main(
        """
        %n: int = read
        jump test
        test:
        %1: int = ne %n, 0
        branch %1, body, done
        body:
        %2: int = load @total
        %3: int = add %2, %n
        store @total, %3
        %4: int = sub %n, 1
        %n: int = copy %4
        jump test
        done:""",
        before="global @total: int",
    )
    listing = emit(program, ssa=True)
    assert on_machine(listing, b"11").steps - on_machine(listing, b"1").steps == 10 * 3


def test_a_move_that_both_arms_make_is_made_before_the_branch():
    program = main("""
        %n: int = read
        %total: int = copy 5
        branch %n, body, done
        body:
        %total: int = add %total, %n
        %n: int = sub %n, 1
        branch %n, body, done
        done:
        write %total""")
    assert [run(program, stdin).output for stdin in (b"0", b"3")] == [b"5", b"11"]
    text = emit(program, ssa=True).text
    assert (text.count("mov "), text.count("jump main")) == (1, 0)
