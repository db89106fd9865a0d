; A boot sector that reads the second 1 KB sector of cylinder 1, and shows its last byte.
        cpu 8086
        org 7C00h
        mov word [1Eh * 4], table
        mov [1Eh * 4 + 2], cs
        mov ax, 0201h
        mov bx, 8000h
        mov cx, 0102h
        xor dx, dx
        int 13h
        mov al, [bx + 1023]
        mov ah, 0Eh
        int 10h
        xor ax, ax
        int 16h

table:  db 0CFh, 2, 25h, 3, 4
