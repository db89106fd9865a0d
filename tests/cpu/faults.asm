; What a 286 leaves behind when an instruction faults.
        org 100h
%include "check.inc"
%macro faults 1+                        ; Runs the instruction, and leaves its exception in BX.
        mov word [resume], %%after
        xor bx, bx
        %1
%%after:
%endmacro
        hook 6, invalid_opcode
        hook 13, overrun
        mov di, 0FFFFh                  ; A failed write is noticed a round late.
        mov cx, 1
        faults rep stosw
        expect bx, 13
        expect cx, 0FFFFh
        expect di, 1
        faults db 2Eh, 2Eh, 2Eh, 2Eh, 0C7h, 0B9h, 0, 0, 0, 0
        expect bx, 6                    ; Ten bytes of an invalid MOV.
        faults db 2Eh, 2Eh, 2Eh, 2Eh, 2Eh, 0C7h, 0B9h, 0, 0, 0, 0
        expect bx, 13                   ; Eleven: the length is checked first.
        pass

invalid_opcode:
        mov bx, 6
        jmp short leave_handler
overrun:
        mov bx, 13
leave_handler:
        pop ax
        push word [resume]
        iret

resume: dw 0
