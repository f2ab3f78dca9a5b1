"""`--emit cfg` of a TAC file."""

from cipl.cli.command import main
from cipl.views.cfg import show_graphs
from cipl.views.tac_graph import graphs_of
from tests.tac.running import code, program_of

GRAPHS = graphs_of(
    program_of(
        code(
            """f: brz zero, #0; return '"'; zero: jump end
            main: param 1; call f, 1; L: pop $0; brnz L, $0; jump $0; end: nop"""
        )
    )
)


def test_each_block_has_its_edges_under_its_routine():
    assert show_graphs(GRAPHS, "text").splitlines() == [
        "@f",
        "    f -> zero (zero), line 3 (not zero)",
        "    line 3 -> (return)",
        "    zero -> end",
        "@main",
        "    main -> L",
        "    L -> L (not zero), line 9 (zero)",
        "    line 9 -> (computed)",
        "    end -> (end)",
    ]


def test_a_drawing_has_the_code_and_an_edge_between_routines_outside_their_frames():
    drawing = show_graphs(GRAPHS, "dot")
    assert """[label="line 3:\\lreturn '\\"'\\l"]""" in drawing
    assert "  }\n  b0_2 -> b1_3;\n" in drawing


def test_a_file_without_instructions_has_no_graph():
    assert graphs_of(program_of(".code\n")) == []


def test_the_command_draws_a_file_that_has_no_errors(tmp_path, capfd):
    (path := tmp_path / "p.tac").write_text(code("main: jump main"))
    assert main(["--emit", "cfg", str(path)]) == 0
    assert capfd.readouterr().out == "@main\n    main -> main\n"
    path.write_text(code("jump nowhere"))
    assert (main(["--emit", "cfg", str(path)]), capfd.readouterr().out) == (1, "")
