; Says AT to the modem through INT 14h, and prints the answer until a read times out.
        cpu 8086
        org 100h
        xor dx, dx
        mov ax, 00E3h
        int 14h
        mov si, text
send:   lodsb
        mov ah, 1
        int 14h
        cmp al, 13
        jne send
receive:
        mov ah, 2
        xor dx, dx
        int 14h
        test ah, 80h
        jnz finish
        mov dl, al
        mov ah, 2
        int 21h
        jmp receive
text:   db 'AT', 13
%include "print.inc"
