; Dials 42 at 9600 baud, sending and receiving on IRQ 4 alone, and prints all up to the first ">".
        org 100h
        cpu 8086

%macro set 2
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro

        mov ax, 250Ch
        mov dx, handler
        int 21h
        in al, 21h
        and al, ~10h
        out 21h, al
        set 3FBh, 80h           ; the divisor
        set 3F8h, 12
        set 3F9h, 0
        set 3FBh, 03h
        set 3FCh, 0Bh           ; DTR, RTS, OUT2
        set 3F9h, 03h           ; on receiving, and on room to send

        mov si, buffer
idle:   hlt
print:  cmp si, [filled]
        je idle
        lodsb
        mov dl, al
        mov ah, 2
        int 21h
        cmp dl, '>'
        jne print
        set 3F9h, 0
        ret

handler:
        push ax
        push bx
        push dx
.cause: mov dx, 3FAh
        in al, dx
        mov dl, 0F8h
        cmp al, 2
        jb .done
        je .send
        in al, dx
        mov bx, [cs:filled]
        mov [cs:bx], al
        inc word [cs:filled]
        jmp .cause
.send:  mov bx, [cs:unsent]
        cmp bx, buffer
        je .cause
        mov al, [cs:bx]
        out dx, al
        inc word [cs:unsent]
        jmp .cause
.done:  mov al, 20h
        out 20h, al
        pop dx
        pop bx
        pop ax
        iret

filled:  dw buffer
unsent:  dw command
command: db "ATD42", 13
buffer:
