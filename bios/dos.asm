; The resident part of DOS: what programs can see, hook or be called from. The services behind the
; traps are in src/dos/. Assemble with: nasm -f bin dos.asm -o dos.bin

        cpu 8086

%macro trap 1
        db 0FEh, 38h, 0BEh, %1
%endmacro

; A trap that serves an interrupt has its number. These are the others, as in src/dos/resident.rs.
ROOT_TURN       equ 40h
SHELL_TURN      equ 41h
AFTER_BREAK     equ 42h
AFTER_CRITICAL  equ 43h
NEXT_CHARACTER  equ 44h
MOUSE_EVENT     equ 45h
DIVIDE_OVERFLOW equ 46h
KEY_SEEN        equ 47h
KEY_TAKEN       equ 48h

DOS_SEGMENT     equ 70h
PROCESS_BYTES   equ 400h        ; of the root and of a shell: PSP, code and stack

; Not loaded. src/dos/resident.rs reads these offsets in this order.
        section exports start=0 align=1
        dw resident_end, vectors, int21, int23, int24, int28, int29
        dw call_break, call_critical, call_idle, call_fast_output, cpm_entry, mouse_handler
        dw list_of_lists, swappable_area, break_pressed, media_byte, block_device
        dw country, upper_case_table, file_name_table, collating_table, lead_byte_table
        dw root_program, shell_program, programs_end, call_key_status, call_key_read

        section resident follows=exports vstart=0 align=1

%macro device 3                 ; next, attributes, name
        dw %1, DOS_SEGMENT, %2, far_return, far_return
        db %3
%endmacro

        times 24h db 0
        dw 0                    ; the first memory block
list_of_lists:                  ; at 26h, as in MS-DOS
        dd 0                    ; drive parameter blocks
        dw file_table, DOS_SEGMENT
        dw clock_device, DOS_SEGMENT
        dw con_device, DOS_SEGMENT
        dw 512                  ; the largest sector
        dd -1                   ; disk buffers
        dd 0                    ; current directory structures
        dw file_table, DOS_SEGMENT
        dw 0                    ; protected FCBs
        db 0, 0                 ; block devices, drive letters
        device con_device, 8004h, 'NUL     '
        times 3Fh - ($ - list_of_lists) db 0
        dw 20, 0                ; BUFFERS
        db 3                    ; booted from C:
        times 66h - ($ - list_of_lists) db 0
        dw -1                   ; no upper memory
        dw 0

con_device:     device aux_device, 8013h, 'CON     '
aux_device:     device prn_device, 8000h, 'AUX     '
prn_device:     device clock_device, 0A0C0h, 'PRN     '
clock_device:   device block_device, 8008h, 'CLOCK$  '
block_device:   dw -1, -1, 08C2h, far_return, far_return
                db 3, 0, 0, 0, 0, 0, 0, 0

file_table:     dd -1           ; only the header, for programs that count FILES
                dw 255

swappable_area: times 20h db 0  ; critical error flag, InDOS, the DTA, the current PSP
break_pressed:  db 0
media_byte:     db 0

country:        dw 0            ; month, day, year
                db '$', 0, 0, 0, 0, ',', 0, '.', 0, '-', 0, ':', 0
                db 0, 2, 0      ; currency first, two decimals, 12 hours
                dw map_case, DOS_SEGMENT
                db ',', 0
                times 10 db 0

upper_case_table:
        dw 128
        db 80h, 9Ah, 'EA', 8Eh, 'A', 8Fh, 80h, 'EEEIII', 8Eh, 8Fh
        db 90h, 92h, 92h, 'O', 99h, 'OUUY', 99h, 9Ah, 9Bh, 9Ch, 9Dh, 9Eh, 9Fh
        db 'AIOU', 0A5h
%assign code 0A5h
%rep 100h - 0A5h
        db code
%assign code code + 1
%endrep

collating_table:
        dw 256
%assign code 0
%rep 80h
  %if code >= 'a' && code <= 'z'
        db code - 20h
  %else
        db code
  %endif
  %assign code code + 1
%endrep
        db 'CUEAAAACEEEIIIAAEAAOOOUUYOU$$$$$AIOUNN', 0A6h, 0A7h, '?', 0A9h, 0AAh, 0ABh, 0ACh, '!""'
%assign code 0B0h
%rep 50h
  %if code == 0E1h
        db 'S'
  %else
        db code
  %endif
  %assign code code + 1
%endrep

file_name_table:
        dw 22
        db 1, 0, 0FFh, 0, 0, 20h, 2, 14, '."/\[]:|<>+=;,'

lead_byte_table:
        dw 0, 0

%macro vector 2
        db %1
        dw %2
%endmacro

vectors:                        ; ends with vector FFh
        vector 00h, divide_overflow
        vector 0Bh, mouse_irq
        vector 1Bh, int1b
        vector 20h, int20
        vector 21h, int21
        vector 23h, int23
        vector 24h, int24
        vector 25h, int25
        vector 26h, int26
        vector 27h, int27
        vector 28h, int28
        vector 29h, int29
        vector 2Eh, int2e
        vector 2Fh, int2f
        vector 33h, int33
%assign number 2Ah
%rep 16h
  %if number < 2Eh || number == 32h || number > 33h
        vector number, int28
  %endif
  %assign number number + 1
%endrep
        db 0FFh

%macro service 1
        sti
        trap %1
        iret
%endmacro

divide_overflow: service DIVIDE_OVERFLOW
int20:  service 20h
int21:  service 21h
int23:  service 23h
int27:  service 27h
int2e:  service 2Eh
int2f:  service 2Fh
int33:  trap 33h                ; interrupts stay off, so the mouse's own cannot come between
        iret

int29:  sti
        trap 29h                ; sets carry to leave the character to a hook on INT 10h
        jnc .done
        push ax
        push bx
        push bp
        mov ah, 0Eh
        mov bx, 7
        int 10h
        pop bp
        pop bx
        pop ax
.done:  iret

int1b:  mov byte [cs:break_pressed], 1
int28:  iret

int24:  mov al, 3               ; Fail: there may be nobody to ask
        iret

int25:  sti                     ; these two leave the caller's flags on the stack
        trap 25h
        retf
int26:  sti
        trap 26h
far_return:
        retf

call_break:
        clc
        int 23h
        trap AFTER_BREAK

call_critical:
        int 24h
        trap AFTER_CRITICAL

call_idle:
        int 28h
        jmp int21

call_key_status:                ; these two ask a program that has hooked INT 16h
        push ax
        mov ah, 1
        int 16h
.tell:  trap KEY_SEEN
.done:  pop ax
        jmp int21

call_key_read:
        push ax
        mov ah, 1
        int 16h
        jz call_key_status.tell
        mov ah, 0
        int 16h
        trap KEY_TAKEN
        jmp call_key_status.done

call_fast_output:               ; hands console output to a program that has hooked INT 29h or 10h
        push ax
.next:  trap NEXT_CHARACTER
        jc .done
        int 29h
        jmp .next
.done:  pop ax
        iret

cpm_entry:                      ; CALL 5, with the function in CL
        push bp
        mov bp, sp
        mov ax, [bp + 6]        ; return straight to the near caller
        mov [bp + 2], ax
        pop bp
        mov ah, cl
        int 21h
        retf 2

map_case:
        cmp al, 80h
        jb .done
        push bx
        mov bx, upper_case_table + 2 - 80h
        cs xlatb
        pop bx
.done:  retf

mouse_handler:  dd 0
mouse_busy:     db 0

mouse_irq:
        push ax
        push bx
        push cx
        push dx
        push si
        push di
        push bp
        push ds
        push es
        mov al, 20h
        out 20h, al
        cmp byte [cs:mouse_busy], 0
        jne .done               ; the running handler's loop will find the event
.next:  trap MOUSE_EVENT        ; loads the handler's registers, or sets carry
        jc .done
        inc byte [cs:mouse_busy]
        sti
        call far [cs:mouse_handler]
        cli
        mov byte [cs:mouse_busy], 0
        jmp .next
.done:  pop es
        pop ds
        pop bp
        pop di
        pop si
        pop dx
        pop cx
        pop bx
        pop ax
        iret

resident_end:

; Two .COM programs, which Rust copies out. Each turn starts on an empty stack.
%macro take_turns 1
%%turn: cli
        mov ax, cs
        mov ss, ax
        mov sp, PROCESS_BYTES
        sti
        trap %1
        jmp %%turn
%endmacro

root_program:
        take_turns ROOT_TURN

shell_program:                  ; COMMAND.COM
        mov sp, PROCESS_BYTES
        mov bx, PROCESS_BYTES / 16
        mov ah, 4Ah
        int 21h
        take_turns SHELL_TURN
programs_end:
