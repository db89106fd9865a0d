; Prints each key that INT 16h gives, until Esc.
        cpu 8086
        org 100h
next:   xor ah, ah
        int 16h
        cmp al, 1Bh
        je finish
        call print_hex
        jmp next
%include "print.inc"
