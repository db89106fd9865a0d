; Console input and the handlers that DOS calls. The keys are in main.rs.
%include "check.inc"
        hook 23h, on_break
        hook 28h, on_idle
        dos 0100h
        is_byte al, 'a'
        is_byte [was_busy], 1
        dos 0800h
        is_byte al, 0
        dos 0800h
        is_byte al, 3Bh
        dos 0700h               ; takes Ctrl-C as a key
        is_byte al, 3
        dos 0800h               ; calls the handler, and starts again
        is_byte al, 'b'
        is [breaks], 1

        mov dx, buffer
        mov word [buffer], 4
        dos 0C0Ah
        has buffer, 4, 3, 'one', 13
        xor bx, bx
        mov cx, 2
        works 3F00h
        has buffer, 'tw'
        mov cx, 80
        works 3F00h
        is ax, 3
        has buffer, 'o', 13, 10
        works 3F00h
        is ax, 0

        dos 3529h
        mov [old_29], bx
        mov [old_29 + 2], es
        hook 29h, on_output
        text dx, 'loud', 9, 27, '[1;33mtext$'
        dos 0900h
        hook 23h, on_last_break
        dos 0800h
        passed

on_break:
        inc word [cs:breaks]
        iret
on_last_break:
        stc
        retf
on_idle:
        push es
        push bx
        push ax
        dos 3400h
        mov al, [es:bx]
        or [cs:was_busy], al
        pop ax
        pop bx
        pop es
        iret
on_output:
        cmp al, 'o'
        jne .pass
        mov al, '0'
.pass:  jmp far [cs:old_29]

breaks: dw 0
was_busy: db 0
old_29: dd 0
