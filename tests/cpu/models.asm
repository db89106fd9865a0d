; Prints what CPU detection code reads, a hex word for each question.
        org 100h
%include "check.inc"
        hook 0, divide_error
        hook 6, invalid_opcode
        xor ax, ax                      ; The top four flags, after clearing and after setting them.
        call top_flags
        mov ax, 0F000h
        call top_flags
        push sp                         ; What PUSH SP stores, less SP.
        pop ax
        sub ax, sp
        call print
        mov ax, 1                       ; A shift by 33.
        mov cl, 33
        shl ax, cl
        call print
        xor cl, cl                      ; How far past the DIV its handler returns.
divide: div cl
divided:
        call print
        xor ax, ax                      ; Whether a 386 instruction is invalid. To an 8086 it is JE.
        cmp ax, 1
        db 64h, 90h
probed: call print
        mov word [scratch], 0FFFFh      ; The coprocessor's status.
        fninit
        fnstsw [scratch]
        mov ax, [scratch]
        call print
        pass

top_flags:
        push ax
        popf
        pushf
        pop ax
        sti
        and ax, 0F000h
print:  mov bx, ax
        mov si, 4
.digit: mov cl, 4
        rol bx, cl
        mov al, bl
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        call .put
        dec si
        jnz .digit
        mov al, ' '
.put:   mov dl, al
        mov ah, 2
        int 21h
        ret

divide_error:
        mov bp, sp
        mov ax, divided
        xchg ax, [bp]
        sub ax, divide
        iret

invalid_opcode:
        mov bp, sp
        mov word [bp], probed
        mov ax, 6
        iret

scratch: dw 0
