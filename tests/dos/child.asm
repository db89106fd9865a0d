; An .EXE with a relocation. It prints its arguments and exits with code 42, or with an R as its
; argument it stays resident behind INT 60h.
        cpu 8086
        section header start=0
        db 'MZ'
        dw (image_end + 32 - image) % 512, 1, 1, 2, 20h, 20h
        dw 0, 300h, 0, start, 0, 1Ch, 0
        dw own_segment, 0

        section code follows=header vstart=0
image:
own_segment:
        dw 0
start:  mov ax, cs
        cmp ax, [cs:own_segment]
        jne wrong
        cmp byte [82h], 'R'
        je stay
        mov bx, 1
        mov cl, [80h]
        mov ch, 0
        mov dx, 81h
        mov ah, 40h
        int 21h
        mov ax, 4C2Ah
        int 21h
wrong:  mov ax, 4C01h
        int 21h
stay:   push cs
        pop ds
        mov dx, int60
        mov ax, 2560h
        int 21h
        mov dx, 20h
        mov ax, 3107h
        int 21h
int60:  mov ax, 600Dh
        iret
image_end:
