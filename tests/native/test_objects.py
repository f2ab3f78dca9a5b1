"""Native strings and arrays: those too large for a block, and reclaiming them."""

import pytest

from tests.running import ENGINES, LEVELS, Behaviour, behaviour


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("engine", ENGINES)
def test_large_strings_and_arrays_keep_their_content(engine, level):
    text = """{
      int i; string s; string before; string words[3000]; int m[100][101];
      s = "0123456789";
      for (i = 0; i < 11; i = i + 1) s = s + s;
      before = s;
      for (i = 0; i < 3; i = i + 1) s = s + "x";
      words[2999] = "<" + s;
      m[99][100] = 7;
      print before; print words[2999] + words[0]; print m[99][100] + m[99][99]; print before < s;
    }"""
    digits = b"0123456789" * 2048
    expected = Behaviour(digits + b"\n<" + digits + b"xxx\n7\n1\n", 0)
    assert behaviour(text, engine, name="large.ccc", level=level) == expected


@pytest.mark.parametrize("level", LEVELS)
def test_dropped_strings_and_arrays_take_no_memory(level):
    text = """{
      int i; int total; string s; string words; int numbers;
      for (i = 0; i < 20000; i = i + 1) {
        words = new string[i % 50 + 1];
        numbers = new int[i % 9000 + 1];
        s = s + "abcdefgh";
        if (i % 3000 == 0) s = "";
        words[i % 50] = s + "!";
        total = total + numbers[i % 9000] + 1;
      }
      print total;
    }"""
    assert behaviour(text, name="churn.ccc", level=level, memory=2 << 20) == Behaviour(
        b"20000\n", 0
    )
