; Port polling with a fixed number of accesses: the video status, the timer, the interrupt mask.
        cpu 8086
        org 100h
        xor bp, bp
        mov si, 50
        mov dx, 3DAh
outer:  mov cx, 60000
poll:   in al, dx
        mov al, 0
        out 43h, al
        in al, 40h
        in al, 40h
        in al, 21h
        and ax, 1                       ; The timer is never masked.
        add bp, ax
        add bp, cx
        rol bp, 1
        loop poll
        dec si
        jnz outer
        mov ax, bp
%include "hex.inc"
