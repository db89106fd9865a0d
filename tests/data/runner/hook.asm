; Owns INT 9 as games do, and looks only once a tick at which key is down. Prints changes until Esc.
        cpu 8086
        org 100h
        mov ax, 2509h
        mov dx, handler
        int 21h
        xor bl, bl
frame:  xor ah, ah
        int 1Ah
        mov si, dx
.wait:  xor ah, ah
        int 1Ah
        cmp dx, si
        je .wait
        mov al, [held]
        cmp al, bl
        je frame
        mov bl, al
        cmp al, 1
        je finish
        xor ah, ah
        call print_hex
        jmp frame

handler:
        push ax
        in al, 60h
        test al, 80h
        jz .store
        xor al, al
.store: mov [cs:held], al
        mov al, 20h
        out 20h, al
        pop ax
        iret
held:   db 0
%include "print.inc"
