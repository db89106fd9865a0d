; EXEC in its three forms, with CHILD.EXE and WIN.EXE beside it.
%include "check.inc"
        mov [block + 4], cs
        mov [block + 8], cs
        mov [block + 12], cs
        mov bx, -1
        dos 4800h
        mov [free], bx
        mov bx, block
        fails 2, 4B00h, 'none.exe'
        fails 11, 4B00h, 'win.exe'

        xor cx, cx              ; the child inherits a redirected handle
        works 3C00h, 'c:out.txt'
        mov bx, ax
        mov cx, 1
        works 4600h
        mov bx, block
        mov si, 1234h
        works 4B00h, 'child.exe'
        is si, 1234h
        mov bp, sp
        is bp, stack_top
        dos 4D00h
        is ax, 42
        dos 4D00h
        is ax, 0

        works 4B01h             ; as a debugger does it
        dos 6200h
        mov es, bx
        mov word [es:0Ah], ended
        mov ds, bx
        mov ss, [cs:block + 10h]
        mov sp, [cs:block + 0Eh]
        pop ax
        jmp far [cs:block + 12h]
ended:  mov ax, cs
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, stack_top
        dos 4D00h
        is ax, 42
        mov bx, -1
        dos 4800h
        is bx, [free]

        mov bx, 20h
        works 4800h
        mov [overlay], ax
        mov [copy + 2], ax      ; a PSP that is no process leads back through vector 22h
        hook 22h, came_back
        mov dx, [copy + 2]
        dos 2600h
        jmp far [copy]
came_back:
        mov ax, cs
        mov ds, ax
        mov es, ax
        mov sp, stack_top
        dos 6200h
        is cs, bx
        mov bx, overlay
        works 4B03h, 'child.exe'
        push ds
        mov ds, [overlay]
        is [0], 4321h
        pop ds

        mov byte [tail + 2], 'R'
        mov bx, block
        works 4B00h, 'child.exe'
        dos 4D00h
        is ax, 0307h
        mov byte [tail + 2], 'X'
        works 4B00h             ; must not load over the resident one
        int 60h
        is ax, 600Dh
        passed

block:  dw 0, tail, 0, 5Ch, 0, 6Ch, 0, 0, 0, 0, 0
overlay: dw 0, 4321h
tail:   db 3, ' hi', 13
copy:   dd 0
free:   dw 0
