; What a 386 faults on, in a program that handles no fault.
        org 100h
%include "check.inc"
        mov ax, 0A000h
        mov es, ax
        mov ax, 13h
        int 10h
        mov ax, 0201h
        mov di, 0FFFDh
        mov cx, 3
        rep stosw
        expect di, 3
        expect word [es:0FFFFh], 0201h
        mov eax, 12345678h
        bswap eax
        expect eax, 78563412h
        mov bx, cell
        xadd [bx], bx
        expect bx, 5
        expect word [cell], cell + 5
        mov al, 4
        mov cl, 9
        cmpxchg bl, cl
        expect al, 5
        cmpxchg bl, cl
        expect bl, 9
        rdtsc
        mov ebx, eax
        rdtsc
        cmp ebx, eax
        setb al
        expect al, 1
        pass
cell:   dw 5
