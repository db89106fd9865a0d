; Lets a .COM program check itself. The first check that fails prints its line, and the value that
; it found, in hexadecimal, and exits with code 1. Checks keep all registers and flags.

        cpu 8086
        org 100h
        mov sp, stack_top
        mov bx, (stack_top - $$ + 100h) / 16 + 1
        mov ah, 4Ah
        int 21h
        jmp start

%macro is 2.nolist              ; a register or a word in memory, and its right value
        pushf
        push ax
        mov ax, %1
        cmp ax, %2
        call verdict
        dw __LINE__
        pop ax
        popf
%endmacro

%macro is_byte 2.nolist
        pushf
        push ax
        mov al, %1
        cmp al, %2
        mov ah, 0
        call verdict
        dw __LINE__
        pop ax
        popf
%endmacro

%macro holds 1.nolist           ; a condition such as nc
        pushf
        j%+1 %%right
        or sp, sp
        call verdict
        dw __LINE__
%%right: popf
%endmacro

%macro text 2+.nolist           ; points a register at bytes with a NUL after them
        jmp %%after
%%text: db %2, 0
%%after: mov %1, %%text
%endmacro

%macro has 2+.nolist            ; an address, and the bytes that must be there
        push si
        push di
        push cx
        jmp %%after
%%text: db %2
%%after: lea di, [%1]
        mov si, %%text
        mov cx, %%after - %%text
        repe cmpsb
        holds e
        pop cx
        pop di
        pop si
%endmacro

%macro dos 1.nolist
        mov ax, %1
        int 21h
%endmacro

%macro works 1-2.nolist         ; AX, and a path for DX
  %if %0 > 1
        text dx, %2
  %endif
        stc
        dos %1
        holds nc
%endmacro

%macro fails 2-3.nolist         ; the error code, AX, and a path for DX
  %if %0 > 2
        text dx, %3
  %endif
        clc
        dos %2
        holds c
        is ax, %1
%endmacro

%macro hook 2.nolist
        mov dx, %2
        dos 2500h + %1
%endmacro

%macro passed 0.nolist
        dos 4C00h
%endmacro

verdict:
        jne .failed
        push bp
        mov bp, sp
        add word [bp + 2], 2
        pop bp
        ret
.failed:
        pop si
        push ax
        mov bx, [cs:si]
        call .show
        pop bx
        call .show
        dos 4C01h
.show:  mov si, 4
.digit: mov cl, 4
        rol bx, cl
        mov al, bl
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        int 29h
        dec si
        jnz .digit
        mov al, ' '
        int 29h
        ret

buffer  equ $$ + 3F00h
stack_top equ $$ + 4F00h

start:
