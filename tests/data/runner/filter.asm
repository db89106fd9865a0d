; Copies standard input to standard output, says "done" on standard error, and exits with code 3.
        cpu 8086
        org 100h
next:   mov ah, 3Fh
        xor bx, bx
        mov cx, 512
        mov dx, buffer
        int 21h
        xchg ax, cx
        jcxz done
        mov ah, 40h
        inc bx
        int 21h
        jmp next
done:   mov ah, 40h
        mov bx, 2
        mov cx, 4
        mov dx, message
        int 21h
        mov ax, 4C03h
        int 21h
message: db 'done'
buffer:
