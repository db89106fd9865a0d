; Dials 42 through INT 14h at 1200 baud, and prints all that comes up to the first ">".
        org 100h
        cpu 8086

        xor dx, dx
        mov ax, 0083h
        int 14h
        mov si, command
send:   lodsb
        mov ah, 1
        int 14h
        cmp al, 13
        jne send

listen: xor dx, dx
        mov ah, 2
        int 14h
        test ah, 80h            ; timed out
        jnz listen
        mov dl, al
        mov ah, 2
        int 21h
        cmp dl, '>'
        jne listen
        ret

command: db "ATD42", 13
