; A write just past the memory for open files is short, although C: has room.
%include "check.inc"
        xor cx, cx
        works 3C00h, 'c:huge'
        mov bx, ax
        mov cx, 1000h
        xor dx, dx
        works 4200h
        mov cx, 1
        works 4000h
        is ax, 0
        passed
