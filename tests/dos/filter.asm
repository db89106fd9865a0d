; Copies standard input to standard output in capitals. On standard error it says whether the input
; was a file. The exit code is the number of lines.
%include "check.inc"
        xor bx, bx
        works 4400h
        test dl, 80h
        jnz next
        mov bx, 2
        mov cx, 4
        works 4000h, 'file'
next:   xor bx, bx
        mov cx, 100
        mov dx, buffer
        works 3F00h
        mov cx, ax
        jcxz done
        works 6521h
        inc bx
        works 4000h
        mov si, dx
.count: lodsb
        cmp al, 10
        jne .other
        inc byte [lines]
.other: loop .count
        jmp next
done:   mov al, [lines]
        mov ah, 4Ch
        int 21h

lines:  db 0
