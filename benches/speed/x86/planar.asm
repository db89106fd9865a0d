; EGA drawing in mode 0Dh: plane fills, latch copies, and single pixels through the bit mask.
        cpu 8086
        org 100h
SEQUENCER equ 3C4h
GRAPHICS  equ 3CEh
%macro set 2                            ; port, value and index
        mov dx, %1
        mov ax, %2
        out dx, ax
%endmacro
        mov ax, 0Dh
        int 10h
        mov ax, 0A000h
        mov ds, ax
        mov es, ax
        mov bp, 1000
frame:  set GRAPHICS, 0FF08h            ; every bit
        set GRAPHICS, 0005h             ; write mode 0
        mov ax, bp
        mov ah, al
        mov al, 2                       ; some planes
        mov dx, SEQUENCER
        out dx, ax
        xor di, di
        mov cx, 4000
        rep stosw
        set SEQUENCER, 0F02h
        set GRAPHICS, 0105h             ; write mode 1
        mov si, 40
        xor di, di
        mov cx, 7960
        rep movsb
        set GRAPHICS, 0205h             ; write mode 2
        mov si, bp
        mov di, 10000
pixel:  add si, 641
        mov cx, si
        and cl, 7
        mov ax, 8008h
        shr ah, cl
        out dx, ax
        mov bx, si
        shr bx, 1
        shr bx, 1
        shr bx, 1
        mov ax, di
        xchg al, [bx]
        dec di
        jnz pixel
        dec bp
        jnz frame
        mov bx, 0304h                   ; Sum the four planes.
plane:  mov ax, bx
        out dx, ax
        xor si, si
        mov cx, 4000
sum:    lodsw
        rol bp, 1
        add bp, ax
        loop sum
        dec bh
        jns plane
        push cs
        pop ds
        mov ax, 3
        int 10h
        mov ax, bp
%include "hex.inc"
