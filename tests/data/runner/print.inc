; Prints AX as four hex digits and a space, on standard output. Keeps every register but AX.
print_hex:
        push cx
        push dx
        mov cx, 0404h
.digit: rol ax, cl
        push ax
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        mov dl, al
        mov ah, 2
        int 21h
        pop ax
        dec ch
        jnz .digit
        mov dl, ' '
        mov ah, 2
        int 21h
        pop dx
        pop cx
        ret

finish: mov ax, 4C00h
        int 21h
