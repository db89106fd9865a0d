; Prints what INT 13h leaves in AX after verifying a sector of A:, reading the first and reading another.
        cpu 8086
        org 100h
%macro sector 2
        mov ax, %1
        mov cx, %2
        int 13h
        call print_hex
%endmacro
        mov bx, 1000h
        xor dx, dx
        sector 0401h, 0305h
        sector 0201h, 0001h
        sector 0201h, 0002h
        jmp finish
%include "print.inc"
