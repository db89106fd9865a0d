; Critical errors: B: is empty and A: is write-protected. The last one aborts.
%include "check.inc"
        fails 3, 3D00h, 'b:x'
        hook 24h, on_error
        fails 3, 3D00h, 'b:x'
        is [calls], 3
        is [drive_and_code], 0201h
        dos 5900h
        is ax, 15h
        xor cx, cx
        fails 5, 3C00h, 'a:x'
        is [drive_and_code], 0
        hook 24h, leave_dos
        fails 99, 3D00h, 'b:x'
        fails 99, 3D00h
        hook 24h, on_error
        text dx, 'a:x'
        mov byte [answer], 2
        dos 3C00h
        passed

on_error:
        mov [cs:drive_and_code], al
        mov ax, di
        mov [cs:drive_and_code + 1], al
        inc word [cs:calls]
        cmp word [cs:calls], 3
        mov al, 1
        jb .done
        mov al, [cs:answer]
.done:  iret

leave_dos:                      ; returns straight to the program
        add sp, 6 + 18
        mov ax, 99
        stc
        retf 2

calls:  dw 0
drive_and_code: dw 0
answer: db 3
