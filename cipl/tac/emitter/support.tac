// Print the characters at #0, up to a NUL. There is at least one.
cipl_write_text:
    mov $0, 0               // index
    mov $1, #0[0]
cipl_write_text_next:
    print $1
    add $0, $0, 1
    mov $1, #0[$0]
    brnz cipl_write_text_next, $1
    return

// Print the string #0. A string is its length, then its bytes as ints from 0 to 255.
cipl_write_string:
    mov $0, 0               // index
    mov $1, #0[0]           // bytes left
    brz cipl_write_string_done, $1
cipl_write_string_next:
    add $0, $0, 1
    mov $2, #0[$0]
    inttoch $2, $2
    print $2
    sub $1, $1, 1
    brnz cipl_write_string_next, $1
cipl_write_string_done:
    return

// The string #0 followed by the string #1.
cipl_join:
    mov $0, #0[0]           // bytes of #0 left to copy
    mov $1, #1[0]           // bytes of #1 left to copy
    brz cipl_join_only_second, $0
    brz cipl_join_only_first, $1
    add $2, $0, $1          // index in the result, from the end
    add $4, $2, 1
    mema $3, $4             // result
    mov $3[0], $2
cipl_join_second:
    mov $4, #1[$1]
    mov $3[$2], $4
    sub $2, $2, 1
    sub $1, $1, 1
    brnz cipl_join_second, $1
cipl_join_first:
    mov $4, #0[$0]
    mov $3[$0], $4
    sub $0, $0, 1
    brnz cipl_join_first, $0
    return $3
cipl_join_only_first:
    return #0
cipl_join_only_second:
    return #1

// Less than, equal to or greater than 0, as the string #0 is to the string #1.
cipl_compare:
    mov $0, #0[0]           // bytes that both have left
    mov $1, #1[0]
    sub $2, $0, $1          // the answer, if one starts with the other
    slt $3, $0, $1
    brnz cipl_compare_start, $3
    mov $0, $1
cipl_compare_start:
    mov $1, 0               // index
cipl_compare_next:
    brz cipl_compare_prefix, $0
    sub $0, $0, 1
    add $1, $1, 1
    mov $3, #0[$1]
    mov $4, #1[$1]
    sub $3, $3, $4
    brz cipl_compare_next, $3
    return $3
cipl_compare_prefix:
    return $2

// The next line of input if #0 is 1, or the next word if it is 0.
// `scanc` cannot fail: once the input has ended it repeats one character. So this reads runs of
// one character, and takes a very long run for the end. On cipl's machine it is Ctrl-Z. On the
// reference it is left over in memory: in some builds the last character that was read, and in
// others NUL, just after a `mov` from a temporary.
int cipl_input_ended = 0
cipl_read_string:
    brnz cipl_read_string_none, cipl_input_ended
    mov $1, 16              // cells in the result
    mema $0, $1             // result
    mov $2, 0               // length
    mov $0[0], $2
    scanc $3                // the character of this run
cipl_read_string_run:
    chtofl $4, $3           // `chtoint` does nothing on the reference
    fltoint $4, $4
    band $4, $4, 255        // byte
    seq $5, $4, 26          // whether it is Ctrl-Z
    mov $6, 1               // whether to keep it
    brz cipl_read_string_word, #0
    seq $9, $4, 10
    brz cipl_read_string_count, $9
    jump cipl_read_string_done
cipl_read_string_word:
    sleq $9, 9, $4
    sleq $10, $4, 13
    band $9, $9, $10
    seq $10, $4, 32
    bor $9, $9, $10
    bor $9, $9, $5          // whether it separates words
    brz cipl_read_string_count, $9
    brnz cipl_read_string_done, $2
    mov $6, 0
cipl_read_string_count:
    mov $7, 0               // length of the run
    mov $8, 1024            // a run so long is endless
    brnz cipl_read_string_repeat, $5
    mov $8, 4194304
cipl_read_string_repeat:
    add $7, $7, 1
    mov $11, $3
    scanc $3
    seq $9, $11, $3
    brz cipl_read_string_keep, $9
    slt $9, $7, $8
    brnz cipl_read_string_repeat, $9
    mov cipl_input_ended, 1
    slt $7, 0, $2           // keep one, if it can be the last character of a string
    slt $9, 0, $4
    band $7, $7, $9
    not $9, $5
    band $7, $7, $9
cipl_read_string_keep:
    mul $7, $7, $6
cipl_read_string_append:
    brz cipl_read_string_kept, $7
    sub $7, $7, 1
    add $2, $2, 1
    slt $9, $2, $1
    brnz cipl_read_string_store, $9
    add $1, $1, $1
    mema $10, $1
    mov $9, $2
cipl_read_string_copy:
    sub $9, $9, 1
    mov $11, $0[$9]
    mov $10[$9], $11
    brnz cipl_read_string_copy, $9
    memf $0
    mov $0, $10
cipl_read_string_store:
    mov $0[$2], $4
    jump cipl_read_string_append
cipl_read_string_kept:
    brz cipl_read_string_run, cipl_input_ended
    brz cipl_read_string_none, $2
cipl_read_string_done:
    mov $0[0], $2
    return $0
cipl_read_string_none:
    jump cipl_end           // fault: END_OF_INPUT

// #0 times #1, or the largest int if that is too much. Neither is negative.
cipl_multiply_sizes:
    brz cipl_multiply_sizes_fits, #1
    div $0, 2147483647, #1
    sleq $0, #0, $0
    brnz cipl_multiply_sizes_fits, $0
    return 2147483647
cipl_multiply_sizes_fits:
    mul $0, #0, #1
    return $0

// A block for #1 sizes and #0 elements, with #2 in every cell.
cipl_new_array:
    add $0, #0, #1          // cells left to fill
    slt $1, $0, 0
    brnz cipl_new_array_too_large, $1
    mema $1, $0
    brz cipl_new_array_too_large, $1
cipl_new_array_fill:
    sub $0, $0, 1
    mov $1[$0], #2
    brnz cipl_new_array_fill, $0
    return $1
cipl_new_array_too_large:
    jump cipl_end           // fault: OUT_OF_MEMORY
