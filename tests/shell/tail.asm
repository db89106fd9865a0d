; Exits with the length of its command tail.
        org 100h
        mov al, [80h]
        mov ah, 4Ch
        int 21h
