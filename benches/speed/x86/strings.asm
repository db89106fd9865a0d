; String instructions: long moves and fills, short overlapping copies, scans and compares.
        cpu 8086
        org 100h
SOURCE  equ 1000h
TARGET  equ 8000h
LENGTH  equ 6000h
        mov di, SOURCE
        mov cx, LENGTH / 2
        mov ax, 1
seed:   mov dx, 25173
        mul dx
        add ax, 13849
        stosw
        loop seed
        xor bp, bp
        mov word [rounds], 3000
round:  mov di, TARGET
        mov cx, LENGTH / 2
        mov ax, bp
        rep stosw
        mov si, SOURCE
        mov di, TARGET + 1
        mov cx, LENGTH / 2 - 8
        rep movsw
        mov di, TARGET + 256            ; As an LZ decoder copies.
        mov dx, 500
match:  mov bx, [di]
        mov cl, bh
        and cx, 15
        add cx, 3
        mov bh, 0
        lea si, [di-1]
        sub si, bx
        rep movsb
        dec dx
        jnz match
        mov di, TARGET
        mov cx, LENGTH
        mov al, [rounds]
scan:   repne scasb
        add bp, di
        test cx, cx
        jnz scan
        mov si, SOURCE + LENGTH / 2
        mov di, TARGET + 1 + LENGTH / 2
        mov cx, LENGTH / 2
        repe cmpsb
        add bp, cx
        rol bp, 1
        dec word [rounds]
        jnz round
        mov ax, bp
%include "hex.inc"
rounds: dw 0
