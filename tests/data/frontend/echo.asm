; Shows an escape sequence and a blinking yellow word on blue, then echoes keys. Enter ends it with
; exit code 7.
        org 100h
        mov ax, 0900h | " "
        mov bx, 9Eh
        mov cx, 5
        int 10h
        mov si, greeting
greet:  lodsb
        mov ah, 0Eh
        int 10h
        cmp si, greeting_end
        jb greet
echo:   mov ah, 0
        int 16h
        cmp al, 13
        je quit
        mov ah, 0Eh
        int 10h
        jmp echo
quit:   mov ax, 4C07h
        int 21h

greeting:
        db "Ready", 1Bh, "[2J>"
greeting_end:
