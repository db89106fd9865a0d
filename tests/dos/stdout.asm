; Does as BASIC does: prints through DOS only if standard output is a file, and else on the screen.
%include "check.inc"
        mov bx, 1
        works 4400h
        test dl, 80h
        jnz device
        mov cx, 4
        works 4000h, 'file'
        dos 4C00h
device: mov ax, 0E00h + '!'
        int 10h
        dos 4C00h
