; The chain of memory blocks.
%include "check.inc"
%macro allocate 1.nolist
        mov bx, %1
        works 4800h
%endmacro
        mov bx, -1
        fails 8, 4800h
        mov [buffer], bx
        allocate 100h
        mov si, ax
        allocate 10h
        mov di, ax
        sub ax, si
        is ax, 101h
        allocate 10h
        mov bp, ax
        allocate 10h
        push ax
        mov es, si
        mov bx, 101h
        fails 8, 4A00h
        is bx, 100h
        works 4900h
        mov es, bp
        works 4900h
        mov bx, 1               ; best fit
        works 5801h
        allocate 10h
        is ax, bp
        mov bx, 2               ; last fit
        works 5801h
        allocate 10h
        add ax, 10h
        is ax, [2]
        sub ax, 10h
        push ax
        push di
        push bp
%rep 4
        pop es
        works 4900h
%endrep
        mov bx, -1
        fails 8, 4800h
        is bx, [buffer]

        dos 5200h               ; the chain leads from the list of lists to the top of memory
        mov ax, [es:bx - 2]
.walk:  mov es, ax
        stc
        adc ax, [es:3]
        cmp byte [es:0], 'M'
        je .walk
        is ax, [2]
        mov byte [es:0], '?'
        mov bx, 1
        fails 7, 4800h
        mov byte [es:0], 'Z'
        fails 9, 4900h
        passed
