; What the demo installs: a comet that crosses the text screen until a key is pressed.
        cpu 8086
        org 100h

COLUMNS equ 80
ROWS    equ 25

        mov ah, 0Fh
        int 10h
        xor ah, ah                      ; Setting the same mode clears the screen.
        int 10h
        xor di, di                      ; The column of the end of the tail.
.frame: mov si, comet
        mov bp, di
.cell:  call put
        inc bp
        cmp si, comet.end
        jb .cell
        inc di
        cmp di, COLUMNS * ROWS
        jb .wait
        xor di, di
.wait:  hlt                             ; One timer tick.
        mov ah, 1
        int 16h
        jz .frame
        xor ah, ah
        int 16h
        mov ax, 4C00h
        int 21h

; Draws the next byte at SI in cell BP, counted along the rows.
put:    mov ax, bp
        mov cl, COLUMNS
        div cl
        mov dh, al
        mov dl, ah
        mov ah, 2
        xor bh, bh
        int 10h
        lodsb
        mov ah, 9
        mov bl, 0Fh
        mov cx, 1
        int 10h
        ret

comet:  db ' ', 0B0h, 0B0h, 0B0h, 0B1h, 0B1h, 0B2h, 0B2h, 0DBh
.end:
