; Writes 1000 bytes at a time to the file that it is given, 100 times or until the disk is full.
; Then it waits for a key, and closes the file. The exit code is the number of whole writes.
%include "check.inc"
        mov bl, [80h]
        mov bh, 0
        mov [81h + bx], bh
        mov dx, 82h
        xor cx, cx
        works 3C00h
        mov bx, ax
        xor si, si
more:   mov cx, 1000
        works 4000h
        cmp ax, cx
        jb full
        inc si
        cmp si, 100
        jb more
full:   dos 0800h
        works 3E00h
        lea ax, [4C00h + si]
        int 21h
