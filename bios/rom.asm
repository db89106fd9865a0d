; The system ROM, F000:E000 to F000:FFFF. Rebuild with: nasm -f bin -o rom.bin rom.asm
;
; Handlers sit at the addresses that PC software came to rely on. Most only trap to a service in
; src/bios/. The date, the model byte, the tables and the font are filled in at power-on.
        cpu 8086
        org 0E000h

%macro trap 1
        db 0FEh, 38h, 0BEh, %1
%endmacro

%macro at_offset 1
        times %1 - 0E000h - ($ - $$) db 0FFh
%endmacro

%macro service 2                        ; offset, vector
        at_offset %1
service_%2:
        sti
        trap %2
        iret
%endmacro

PIC             equ 20h
SECOND_PIC      equ 0A0h
END_OF_IRQ      equ 20h
TRAP_RESET      equ 70h
TRAP_STRAY_IRQ  equ 71h
TRAP_EXPANDED_MEMORY equ 72h
TRAP_CLOCK_IRQ  equ 73h

        db 'beige BIOS is IBM compatible', 0    ; Programs look for the three letters at E00Eh.

        at_offset 0E05Bh
reset:  cli
        trap TRAP_RESET
        int 19h

; Power-on copies this into the vector table. A zero ends it.
        at_offset 0E100h
vectors:
        dw 05h, print_screen
        dw 06h, invalid_opcode
        dw 08h, timer
        dw 09h, keyboard
%assign vector 0Ah
%rep 6
        dw vector, stray_irq
%assign vector vector + 1
%endrep
        dw 10h, service_10h
        dw 11h, service_11h
        dw 12h, service_12h
        dw 13h, service_13h
        dw 14h, service_14h
        dw 15h, service_15h
        dw 16h, service_16h
        dw 17h, service_17h
        dw 18h, no_basic
        dw 19h, bootstrap
        dw 1Ah, service_1Ah
        dw 1Eh, diskette_table
        dw 67h, no_expanded_memory
        dw 70h, clock_irq
        dw 0

invalid_opcode:
        trap 06h
        iret

no_basic:
        trap 18h
        iret

; For programs that call the driver without looking for its name first.
no_expanded_memory:
        trap TRAP_EXPANDED_MEMORY
        iret

load_boot_sector:
        xor ax, ax
        mov ds, ax
        mov es, ax
        mov ss, ax
        mov sp, 7C00h
        sti
        mov bx, sp
        mov ax, 0201h
        mov cx, 1
        xor dx, dx
        int 13h
        jc .failed
        jmp 0:7C00h
.failed:
        int 18h

; From the 286 on, two of these vectors are also CPU faults. The service tells them apart.
stray_irq:
        trap TRAP_STRAY_IRQ
        iret

clock_irq:
        push ax
        mov al, 0Ch                     ; Reading the cause lets the clock interrupt again.
        out 70h, al
        in al, 71h
        trap TRAP_CLOCK_IRQ
        mov al, END_OF_IRQ
        out SECOND_PIC, al
        out PIC, al
        pop ax
        iret

        at_offset 0E6F2h
bootstrap:
        jmp near checked_bootstrap
        times 10 db 0FFh                ; E6F5: the table of INT 15h AH=C0h.
checked_bootstrap:
        trap 19h
        jmp load_boot_sector

        service 0E739h, 14h
        service 0E82Eh, 16h

        at_offset 0E987h
keyboard:
        push ax
        in al, 60h
        mov ah, 4Fh                     ; A hook may change the code, or drop it by clearing carry.
        stc
        int 15h
        jnc .done
        trap 09h                        ; Sets carry for Ctrl-Break.
        jnc .done
        int 1Bh
.done:  cli
        mov al, END_OF_IRQ
        out PIC, al
        pop ax
        iret

        service 0EC59h, 13h

        at_offset 0EFC7h
diskette_table:                         ; Step rate, DMA, motor off, 512 bytes, 9 sectors, gaps, fill, settling.
        db 0DFh, 02h, 25h, 02h, 09h, 2Ah, 0FFh, 50h, 0F6h, 0Fh, 04h

        service 0EFD2h, 17h
        service 0F065h, 10h
        service 0F841h, 12h
        service 0F84Dh, 11h
        service 0F859h, 15h
        service 0FE6Eh, 1Ah

        at_offset 0FEA5h
timer:  push ds                         ; Hooks of INT 1Ch count on these three being saved.
        push ax
        push dx
        trap 08h
        int 1Ch
        cli
        mov al, END_OF_IRQ
        out PIC, al
        pop dx
        pop ax
        pop ds
        iret

        at_offset 0FF53h
        iret                            ; Every vector with no handler.
print_screen:
        iret

        at_offset 0FFF0h
        jmp 0F000h:reset
        at_offset 10000h
