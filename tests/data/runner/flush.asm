; Empties the key buffer twice, a second apart, then polls for one key and prints it.
        cpu 8086
        org 100h
        call flush
        xor ah, ah
        int 1Ah
        mov bx, 18
        add bx, dx
delay:  xor ah, ah
        int 1Ah
        cmp dx, bx
        jne delay
        call flush
poll:   mov ah, 1
        int 16h
        jz poll
        call print_hex
        jmp finish

take:   xor ah, ah
        int 16h
flush:  mov ah, 1
        int 16h
        jnz take
        ret
%include "print.inc"
