; A boot sector. For each key it prints the text in cylinder 1, head 1, sector 2 of A:, and on Esc it
; writes that sector to cylinder 2, head 0, sector 1.
        cpu 8086
        org 7C00h
BUFFER  equ 8000h
next:   mov ax, 0201h
        mov cx, 0102h
        mov dx, 0100h
        mov bx, BUFFER
        int 13h
        mov si, bx
print:  lodsb
        mov ah, 0Eh
        int 10h
        cmp al, '.'
        jne print
        xor ah, ah
        int 16h
        cmp al, 1Bh
        jne next
        mov ax, 0301h
        mov cx, 0201h
        xor dx, dx
        mov bx, BUFFER
        int 13h
        jmp next
