; Counts the calls of INT 1Ch during a BIOS wait of ten seconds, and prints them.
        cpu 8086
        org 100h
        mov ax, 251Ch
        mov dx, tick
        int 21h
        mov ah, 86h
        mov cx, 10000000 >> 16
        mov dx, 10000000 & 0FFFFh
        int 15h
        mov ax, [ticks]
        call print_hex
        jmp finish

tick:   inc word [cs:ticks]
        iret
ticks:  dw 0
%include "print.inc"
