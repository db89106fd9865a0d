; The mouse driver. Between its keys the test moves to a quarter across and clicks, then moves on.
%include "check.inc"
%macro mouse 1
        mov ax, %1
        int 33h
%endmacro
        mouse 0
        is ax, 0FFFFh
        mouse 3
        is cx, 320
        is dx, 96
        mov cx, 6
        mov dx, on_event
        mouse 0Ch
        mouse 1
        dos 0800h
        is [events], 6
        xor bx, bx
        mouse 5
        is ax, 0
        is bx, 1
        is cx, 160
        is dx, 48
        mouse 0Bh
        is cx, -160
        is dx, -100
        mov ax, 0B800h
        mov es, ax
        is [es:6 * 160 + 40], 7020h
        mouse 2
        is [es:6 * 160 + 40], 0720h

        mov ax, 13h
        int 10h
        mov cx, 100
        mov dx, 400
        mouse 7
        mouse 1
        dos 0800h
        mouse 3
        is cx, 400
        is dx, 100
        mov ax, 0A000h
        mov es, ax
        is_byte [es:102 * 320 + 201], 15
        mouse 2
        is_byte [es:102 * 320 + 201], 0
        passed

on_event:
        or [cs:events], ax
        retf

events: dw 0
