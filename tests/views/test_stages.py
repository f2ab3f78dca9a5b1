"""The views of tokens, tree and symbols."""

import json

from cipl.views.symbols import show_symbols
from cipl.views.tokens import show_tokens
from cipl.views.tree import show_tree
from tests.frontends.reading import read

PROGRAM = "float half(int x) {\n  return x / 2.0;\n}\nint main() { { int list l; } }\n"


def test_tokens_show_line_column_and_kind():
    assert show_tokens(read('int /* a\nb */ é1 "é"\t1.5>>7 @')) == (
        "1:1   keyword  int\n"
        "2:6   name     é1\n"
        '2:9   string   "é"\n'
        "2:13  float    1.5\n"
        "2:16  symbol   >>\n"
        "2:18  integer  7\n"
        "2:20  invalid  @\n"
    )


def test_the_tree_shows_types_and_conversions():
    assert show_tree(read(PROGRAM)).startswith(
        "program  @1:1\n"
        "  function half <float>  @1:1\n"
        "    parameter x <int>  @1:12\n"
        "    block  @1:19\n"
        "      return  @2:3\n"
        "        binary / <float>  @2:10\n"
        "          int_to_float <float>  @2:10\n"
        "            name x <int>  @2:10\n"
        "          literal 2.0 <float>  @2:14\n"
    )


def test_the_symbol_table_shows_kind_type_parameters_scope_and_place():
    assert show_symbols(read(PROGRAM)) == (
        "name  kind       type      parameters  scope       line  column\n"
        "half  function   float     1 (int)     0 (global)  1     7\n"
        "x     parameter  int       -           1 (half)    1     16\n"
        "main  function   int       0 ()        0 (global)  4     5\n"
        "l     variable   int list  -           3 (main)    4     25\n"
    )
    assert json.loads(show_symbols(read(PROGRAM), "json"))[0] == {
        "name": "half",
        "kind": "function",
        "type": "float",
        "parameters": ["int"],
        "scope": 0,
        "function": None,
        "span": {"line": 1, "column": 7, "end_line": 1, "end_column": 11},
    }


def test_json_nodes_name_their_children_by_id():
    nodes = json.loads(show_tree(read(PROGRAM), "json"))
    [division] = [node for node in nodes if node["text"] == "/"]
    assert [nodes[each]["kind"] for each in division["children"]] == ["int_to_float", "literal"]


def test_a_string_stays_data_in_json_and_dot():
    string = '"%s \\"]; \\\\N &lt; \x1b é"'
    analysis = read(f"int main() {{ write({string}); }}")
    for view in show_tokens(analysis, "json"), show_tree(analysis, "json"):
        assert string in [item["text"] for item in json.loads(view)]
    label = r'[label="literal \"%s \\\"]; \\\\N &amp;lt; \\x1b é\"\nstring"];'
    assert label in show_tree(analysis, "dot")
