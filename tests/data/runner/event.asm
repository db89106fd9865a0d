; Has INT 15h mark a byte in one second, and prints whether a second request is refused, and the ticks
; until the mark.
        cpu 8086
        org 100h
        mov ax, 40h
        mov ds, ax
        mov si, [6Ch]
        mov bx, mark
        mov cx, 1000000 >> 16
        mov dx, 1000000 & 0FFFFh
        mov ax, 8300h
        int 15h
        mov ax, 8300h
        int 15h
        sbb ax, ax
        call print_hex
.wait:  hlt
        cmp byte [es:bx], 81h
        jne .wait
        mov ax, [6Ch]
        sub ax, si
        call print_hex
        jmp finish

mark:   db 1
%include "print.inc"
