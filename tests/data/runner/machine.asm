; Prints what INT 11h, 12h, 15h and 1Ah say of the machine, and the game port.
        cpu 8086
        org 100h
        int 11h
        and ax, 0FFCFh
        call print_hex
        int 12h
        call print_hex
        mov ah, 0C0h
        int 15h
        mov al, 0
        jc .no_table
        mov ax, [es:bx+2]
.no_table:
        call print_hex
        mov ah, 4
        xor cx, cx
        int 1Ah
        mov ax, cx
        call print_hex
        mov ah, 6
        xor bx, bx
        int 15h
        mov ax, bx
        call print_hex
        mov dx, 201h
        in al, dx
        xor ah, ah
        call print_hex
        jmp finish
%include "print.inc"
