; A hook on INT 16h types for DOS, and one on INT 10h turns what DOS prints into capitals.
%include "check.inc"
        dos 3510h
        mov [old_10], bx
        mov [old_10 + 2], es
        push cs
        pop es
        hook 10h, on_video
        hook 16h, on_keyboard
        dos 0B00h
        is_byte al, 0FFh
        mov dl, 0FFh
        dos 0600h
        is_byte al, 'x'
        mov dx, buffer
        mov word [buffer], 9
        dos 0A00h
        has buffer + 1, 2, 'yz', 13
        dos 0B00h
        is_byte al, 0
        text dx, 'shout$'
        dos 0900h
        passed

on_video:
        cmp ax, 0E00h + 'a'
        jb .pass
        and al, 0DFh
.pass:  jmp far [cs:old_10]

on_keyboard:
        push bx
        mov bx, [cs:next]
        cmp ah, 1
        adc word [cs:next], 0
        mov al, [cs:bx]
        pop bx
        cmp al, 0
        retf 2

old_10: dd 0
next:   dw keys
keys:   db 'xyz', 13, 0
