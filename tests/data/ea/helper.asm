; Sets video mode 2, writes its command tail to C:\TAIL.TXT, and exits with code 7.
        cpu 8086
        org 100h

        mov ax, 2
        int 10h
        mov ah, 3Ch
        xor cx, cx
        mov dx, path
        int 21h
        mov bx, ax
        mov ah, 40h
        mov cl, [80h]
        mov dx, 81h
        int 21h
        mov ah, 3Eh
        int 21h
        mov ax, 4C07h
        int 21h

path:   db 'C:\TAIL.TXT', 0
