; What a program finds when it starts, with the arguments "b:one.c q:two". Also the system's data.
        cpu 8086
        mov [entry], ax
        mov [entry + 2], cx
        mov [entry + 4], si
        mov [entry + 6], sp
        mov [entry + 8], dx
%include "check.inc"
        is [entry], 0FF00h
        is [entry + 2], 0FFh
        is [entry + 4], 100h
        is [entry + 6], 0FFFEh
        is cs, [entry + 8]
        cmp dx, 190h            ; some programs fail lower down
        holds ae
        has 0, 0CDh, 20h, 0FFh, 9Fh
        has 5Ch, 2, 'ONE     C  '
        has 6Ch, 17, 'TWO        '
        has 80h, 14, ' b:one.c q:two', 13
        mov es, [2Ch]
        has 0, 'COMSPEC=C:\COMMAND.COM', 0, 'PATH=C:\', 0, 'PROMPT=$P$G', 0, 0, 1, 0, 'A:\TEST.COM', 0
        push cs
        pop es
        dos 6200h
        is cs, bx
        dos 3000h
        is ax, 5
        mov cl, 19h             ; CP/M's way in
        call 5
        is_byte al, 0

        mov dx, buffer
        works 3800h
        has buffer, 0, 0, '$'
        mov al, 81h
        call far [buffer + 12h]
        is_byte al, 9Ah
        mov dl, 94h
        works 6520h
        is_byte dl, 99h
        dos 3400h
        is_byte [es:bx], 0
        dos 5200h
        has bx + 2Ch, 'NUL     '

        mov cx, 1987
        mov dx, 021Dh
        dos 2B00h
        is_byte al, 0FFh
        inc cx
        dos 2B00h
        is_byte al, 0
        mov cx, 173Bh
        mov dx, 3B5Ah
        dos 2D00h
        dos 2C00h
        is cx, 173Bh
.today: hlt
        dos 2A00h
        cmp dl, 1Dh
        je .today
        is dx, 0301h
        is_byte al, 2

        mov dl, 3               ; free space fits a signed 32-bit count
        dos 3600h
        mul cx
        mul bx
        cmp dx, 100h
        holds ge
        mov dl, 9
        dos 3600h
        is ax, 0FFFFh
        mov bl, 1
        works 4408h
        is ax, 0
        mov ax, 4300h           ; no extended memory
        int 2Fh
        is ax, 4300h
        passed

entry:  times 5 dw 0
