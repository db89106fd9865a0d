; Copies standard input to standard output, in capitals.
        org 100h
next:   mov ah, 3Fh
        xor bx, bx
        mov cx, 1
        mov dx, letter
        int 21h
        test ax, ax
        jz done
        cmp byte [letter], 'a'
        jb write
        sub byte [letter], 'a' - 'A'
write:  mov ah, 40h
        inc bx
        int 21h
        jmp next
done:   ret
letter: db 0
