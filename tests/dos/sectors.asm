; INT 25h and 26h, and the drive's parameters, on a 360 KB image in B:.
%include "check.inc"
%macro sector 3
        mov al, %2
        mov cx, 1
        mov dx, %3
        mov bx, buffer
        int %1
        pop dx
%endmacro
        sector 25h, 1, 1
        holds nc
        is_byte [buffer], 0FDh
        sector 26h, 1, 700
        holds nc
        mov byte [buffer], 0
        sector 25h, 1, 700
        is_byte [buffer], 0FDh
        sector 25h, 1, 720
        holds c
        sector 25h, 2, 0
        holds c
        mov bl, 2
        mov cx, 0860h
        mov dx, buffer
        works 440Dh
        is [buffer + 4], 40
        is [buffer + 15], 720
        mov dl, 2
        dos 3200h
        is [bx + 0Bh], 12
        is_byte [bx + 17h], 0FDh
        passed
