; A plasma for the VGA and a 386. Each pixel is the sum of three waves: two that run along the row,
; each pushed sideways by its own amount, and one that runs down the screen. No sum reaches 128, so
; four pixels are added at once, and the logo can use the top bit to pick a paler palette.

%include "common.inc"

DAC_INDEX       equ 3C8h
DAC_DATA        equ 3C9h
WIDTH           equ 320
ROWS            equ 200
LOGO_TOP        equ 56
SLACK           equ 200                 ; how far a row's wave can be pushed
SHADES          equ 42                  ; the height of each wave
PALE            equ 80h
SHADOW          equ 0FFh
SHADOW_OFFSET   equ 3 * WIDTH + 3
STEP_FRAMES     equ 8

check_card:
        mov ax, 1A00h
        xor bx, bx
        int 10h
        cmp bl, 8
        jne .done
        pushf
        mov ax, 7000h                   ; only a 386 lets these flags be set, and bit 15 be cleared
        push ax
        popf
        pushf
        pop ax
        popf
        and ah, 0F0h
        cmp ah, 70h
.done:  ret

        cpu 386

set_up: mov ax, 13h
        int 10h
        mov di, overlay + SHADOW_OFFSET
        mov dl, SHADOW
        call stamp_logo
        mov di, overlay
        mov dl, PALE
        call stamp_logo
        mov di, shade_sines
        mov cx, SHADES * 64
        call scale_sines
        mov di, push_sines
        mov cx, SLACK * 64
        call scale_sines
        push 0A000h
        pop es
        ret

; Fills the table at DI with sines from 0 to twice CX.
scale_sines:
        mov bl, 0
.next:  mov al, bl
        call scaled_sine
        add ax, cx
        mov [di], ax
        add di, 2
        inc bl
        jnz .next
        ret

; Sets the logo's pixels to DL in the overlay at DI.
stamp_logo:
        mov si, logo
.row:   add di, (WIDTH - 8 * LOGO_BYTES) / 2
        mov ch, LOGO_BYTES
.byte:  lodsb
        mov cl, 8
.pixel: shl al, 1
        jnc .skip
        mov [di], dl
.skip:  inc di
        dec cl
        jnz .pixel
        dec ch
        jnz .byte
        add di, (WIDTH - 8 * LOGO_BYTES) / 2
        cmp si, logo + LOGO_BYTES * LOGO_ROWS
        jb .row
        ret

next_frame:
        call move_waves
        call mix_colours
        mov dx, COLOUR_STATUS
        await_clear IN_RETRACE
        await_set IN_RETRACE
        outb DAC_INDEX, 0
        inc dx
        mov si, colours
        mov cx, 3 * 256
        rep outsb
        call play_tune
        xor di, di
        xor bp, bp
.row:   movzx bx, byte [first_push + bp]
        movzx si, byte [second_push + bp]
        movzx edx, byte [down + bp]
        imul edx, 01010101h
        lea ax, [bp - LOGO_TOP]
        cmp ax, LOGO_ROWS + 3
        jb .logo_row
%assign column 0
%rep WIDTH / 4
        mov eax, [first + bx + column]
        add eax, [second + si + column]
        add eax, edx
        stosd
    %assign column column + 4
%endrep
        jmp .next
.logo_row:
%assign column 0
%rep WIDTH / 4
        mov eax, [first + bx + column]
        add eax, [second + si + column]
        add eax, edx
        or eax, [overlay + di - LOGO_TOP * WIDTH]
        stosd
    %assign column column + 4
%endrep
.next:  inc bp
        cmp bp, ROWS
        jb .row
        ret

; Fills each table of `waves` with its two sines as they are now.
move_waves:
        mov si, waves
.table: mov di, [si + wave.table]
        mov cx, [si + wave.length]
        movzx edx, word [frame]
        mov ebp, edx
        imul dx, [si + wave.first_speed]
        imul bp, [si + wave.second_speed]
        shl ebp, 16
        or edx, ebp                     ; both angles, stepped by one addition
        mov ebp, [si + wave.pitches]
        push si
        movzx esi, word [si + wave.sines]
        xor ebx, ebx
.entry: mov bl, dh
        mov ax, [esi + 2 * ebx]
        mov ebx, edx
        shr ebx, 24
        add ax, [esi + 2 * ebx]
        mov [di], ah
        inc di
        add edx, ebp
        loop .entry
        pop si
        add si, wave_size
        cmp si, waves_end
        jb .table
        ret

; Red, green and blue are sines that drift apart, so the colours never settle.
mix_colours:
        xor si, si
.gun:   mov dx, [frame]
        imul dx, [gun_speeds + si]
        add dx, [gun_angles + si]
        mov di, si
        shr di, 1
        mov cx, 128
.entry: movzx ebx, dh
        mov al, [sines + 2 * ebx + 1]
        xor al, 80h
        shr al, 2
        mov [colours + di], al
        shr al, 2
        add al, 48
        mov [colours + 3 * PALE + di], al
        add di, 3
        add dx, 900
        loop .entry
        add si, 2
        cmp si, 6
        jb .gun
        and dword [colours + 3 * SHADOW], 0
        ret

%include "speaker.inc"

needs:  db "This demo needs a colour VGA and a 386.", 13, 10, "$"

; Speeds are per frame and pitches per entry, in 65536ths of a turn.
struc wave
.table:         resw 1
.length:        resw 1
.first_speed:   resw 1
.second_speed:  resw 1
.pitches:       resw 2
.sines:         resw 1
endstruc
waves:  dw first, WIDTH + SLACK, 190, -130, 330, 520, shade_sines
        dw second, WIDTH + SLACK, -170, 110, 430, 250, shade_sines
        dw down, ROWS, 210, -150, 560, 330, shade_sines
        dw first_push, ROWS, 90, -70, 150, 260, push_sines
        dw second_push, ROWS, -80, 60, 210, 120, push_sines
waves_end:

gun_speeds:
        dw 200, 230, 170
gun_angles:
        dw 0, 11000, 24000
logo:   incbin "logo.bin"

; "Lava Lamp", in E minor: broken chords whose top notes make the tune.
; root, third, the two top notes
%macro bar 4
        db %3, %1 + 7, %1 + %2, %1, %1 + %2, %1 + 7, %3, %1 + 7
        db %4, %1 + 7, %1 + %2, %1, %1 + %2, %1 + 7, %4, x
%endmacro
lead:   bar E4, 3, E5, G5
        bar C4, 4, E5, D5
        bar G4, 4, G5, B5
        bar D4, 4, A5, Fs5
        bar A4, 3, A5, C6
        bar E4, 3, B5, G5
        bar C4, 4, E5, G5
        bar B3, 4, Fs5, Ds5
STEPS   equ $ - lead

%macro bass_bars 1-*
    %rep %0
        times 2 db %1, _, _, _, %1 + 12, _, _, _
        %rotate 1
    %endrep
%endmacro
bass:   bass_bars E2, C2, G2, D2, A2, E2, C2, B2

section .bss
shade_sines:
        resw 256
push_sines:
        resw 256
first:  resb WIDTH + SLACK
second: resb WIDTH + SLACK
down:   resb ROWS
first_push:
        resb ROWS
second_push:
        resb ROWS
colours:
        resb 3 * 256 + 1
overlay:
        resb (LOGO_ROWS + 4) * WIDTH
