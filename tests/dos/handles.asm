; Handles, folders and attributes, on an empty C:.
%include "check.inc"
        mov dl, 2
        dos 0E00h
        dos 1900h
        is_byte al, 2
        fails 2, 3D00h, 'none.txt'
        xor bx, bx
        dos 5900h
        is ax, 2
        is bx, 0803h
        fails 3, 3D00h, 'no\none.txt'
        fails 3, 3D00h, 'q:none.txt'
        fails 3, 3D00h, 'no\nul'
        fails 12, 3D03h, 'nul'
        mov bx, 9
        fails 6, 3E00h

        works 3900h, 'sub'
        fails 5, 3900h, 'sub'
        fails 5, 3D00h, 'sub'
        works 3B00h, '/sub'
        mov si, buffer
        mov dl, 0
        works 4700h
        has buffer, 'SUB', 0
        fails 16, 3A00h, '\sub'
        text si, '..\sub\.\longfilename.text'
        mov di, buffer
        works 6000h
        has buffer, 'C:\SUB\LONGFILE.TEX', 0

        xor cx, cx
        works 3C00h, 'a.txt'
        is ax, 5
        mov bx, ax
        dos 4400h
        is dx, 42h
        mov cx, 5
        works 4000h, 'hello'
        is ax, 5
        works 3D00h, 'a.txt'    ; a second open sees what is not yet closed
        mov bx, ax
        fails 5, 4000h
        mov cx, 99
        mov dx, buffer
        works 3F00h
        is ax, 5
        has buffer, 'hello'
        works 3E00h
        xor cx, cx
        fails 80, 5B00h, 'a.txt'

        mov bx, 5               ; a copy shares the position
        works 4500h
        mov bx, ax
        mov cx, -1
        mov dx, -2
        works 4202h
        is ax, 3
        mov bx, 5
        xor cx, cx
        works 4000h             ; cuts the file
        mov dx, 2
        works 4201h
        mov cx, 1
        works 4000h, '!'        ; leaves a gap
        mov cx, 1234h
        mov dx, 105Dh
        works 5701h
        works 3E00h
        inc bx
        works 3E00h

        text di, '\b.txt'
        works 5600h, 'a.txt'
        text di, 'a:b.txt'
        fails 17, 5600h, '\b.txt'
        works 3B00h, '..'
        works 3A00h, 'sub'
        mov cx, 1
        works 4301h, 'b.txt'
        fails 5, 3D01h
        fails 5, 4100h
        fails 5, 3C00h
        works 3D00h
        mov bx, ax
        works 5700h
        is cx, 1234h
        is dx, 105Dh
        works 3E00h

        text si, 'c.txt'        ; the extended open creates, then opens
        mov bx, 2
        xor cx, cx
        mov dx, 11h
        works 6C00h
        is cx, 2
        works 6C00h
        is cx, 1
        works 4100h, 'c.txt'    ; deleted while open, it must not come back
        mov word [buffer], '\'
        mov dx, buffer
        xor cx, cx
        works 5A00h
        works 4100h

        xor si, si              ; 20 handles, then as many as the table has
        call open_all
        is si, 12
        mov bx, 300
        works 6700h
        call open_all
        is si, 247
        passed

open_all:
        text dx, 'nul'
        dos 3D00h
        inc si
        jnc open_all
        dec si
        is ax, 4
        ret
