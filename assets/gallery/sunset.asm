; A sunset for the Tandy 1000, in 16 colours and three voices with drums. The sea moves by palette
; changes alone. The keyboard shows what each voice plays, and the notes float away.

%include "common.inc"

PALETTE_INDEX   equ 3DAh
PALETTE_DATA    equ 3DEh
FIRST_PALETTE_REGISTER equ 10h
BANK_BYTES      equ 2000h               ; row y is in bank y mod 4
ROW_BYTES       equ 160
HORIZON         equ 130
KEYS_TOP        equ 174
ROWS            equ 200
LOGO_TOP        equ 8
SUN_ROWS        equ 28
SPRITE_ROWS     equ 8
FLOATERS        equ 32
STEP_FRAMES     equ 8

BLACK           equ 0
BLUE            equ 1
RED             equ 4
MAGENTA         equ 5
LIGHT_GREEN     equ 10
LIGHT_CYAN      equ 11
LIGHT_RED       equ 12
LIGHT_MAGENTA   equ 13
YELLOW          equ 14
WHITE           equ 15

%include "three_voice.inc"

struc floater
.address:       resw 1
.colours:       resw 1                  ; 0 when unused
endstruc

check_card:
        mov ax, ROM_SEGMENT
        mov es, ax
        cmp byte [es:0FFFEh], 0FFh
        jne .done
        cmp byte [es:0C000h], 21h
.done:  ret

; The scene is painted in `backdrop`, from which sprites mend the screen.
set_up: mov ax, 9
        int 10h
        push ds
        pop es
        call paint_rows
        call paint_stars
        call paint_sun
        call paint_islands
        call paint_sea
        call paint_logo
        call paint_keys
        call ripple
        mov ax, 0B800h
        mov es, ax
        mov si, backdrop
        xor di, di
        mov cx, 2 * BANK_BYTES
        rep movsw
        ret

; DI = the address of row BX in the backdrop. Changes only AX and DI.
row_address:
        mov ax, bx
        shr ax, 1
        shr ax, 1
        mov ah, ROW_BYTES
        mul ah
        mov di, bx
        and di, 3
        times 3 ror di, 1
        add di, ax
        add di, backdrop
        ret

paint_rows:
        xor bx, bx
.row:   call row_address
        mov al, [row_colours + bx]
        mov ah, al
        mov cx, ROW_BYTES / 2
        rep stosw
        inc bx
        cmp bx, KEYS_TOP
        jb .row
        ret

paint_stars:
        mov cx, 50
.next:  mov ax, 30
        call random
        xchg ax, bx
        call row_address
        mov ax, ROW_BYTES
        call random
        add di, ax
        and byte [di], 0F0h
        or byte [di], WHITE
        loop .next
        ret

paint_sun:
        mov bx, HORIZON - SUN_ROWS
        mov si, sun_half_widths
.row:   call row_address
        lodsb
        cbw
        add di, ROW_BYTES / 2
        sub di, ax
        xchg ax, cx
        mov ax, WHITE * 1111h
        rep stosw
        inc bx
        cmp bx, HORIZON
        jb .row
        ret

; Land wherever the sum of two waves is above the sea.
paint_islands:
        xor bp, bp
.column:
        mov ax, bp
        shl ax, 1
        add al, 24
        mov cx, 14
        call scaled_sine
        xchg ax, si
        mov al, 9
        mul bp
        mov cx, 4
        call scaled_sine
        add si, ax
        mov bx, HORIZON
.pixel: dec si
        js .next
        dec bx
        call row_address
        mov byte [di + bp], BLACK
        jmp .pixel
.next:  inc bp
        cmp bp, ROW_BYTES
        jb .column
        ret

; Dashes in the colours that `ripple` turns: blue ones all over, and golden ones under the sun.
paint_sea:
        mov bx, HORIZON
.row:   mov si, wave_entries
        mov bp, ROW_BYTES - 8
        call .dashes
        mov si, glitter_entries
        lea bp, [bx - HORIZON + 24]
        call .dashes
        inc bx
        cmp bx, KEYS_TOP - 2
        jb .row
        ret
.dashes:
        times 3 call .dash_in_each
        ret
.dash_in_each:
        push si
        times 3 call .dash
        pop si
        ret
.dash:  call row_address
        mov ax, bp
        call random
        add di, ax
        mov ax, ROW_BYTES - 4
        sub ax, bp
        shr ax, 1
        add di, ax
        lea ax, [bx - HORIZON + 16]
        times 3 shr ax, 1
        call random
        xchg ax, cx
        lodsb
        rep stosb
        ret

paint_logo:
        mov si, logo
        mov bx, LOGO_TOP
.row:   call row_address
        add di, (ROW_BYTES - 4 * LOGO_BYTES) / 2
        mov dh, [logo_colours + bx - LOGO_TOP]
        mov ch, LOGO_BYTES
.byte:  lodsb
        mov cl, 4
.pair:  test al, al
        jz .blank
        shl al, 1
        sbb ah, ah
        shl al, 1
        sbb dl, dl
        and ah, 0F0h
        and dl, 0Fh
        or ah, dl
        mov dl, [di]
        xor dl, dh
        and dl, ah
        xor [di], dl
.blank: inc di
        dec cl
        jnz .pair
        dec ch
        jnz .byte
        inc bx
        cmp bx, LOGO_TOP + LOGO_ROWS
        jb .row
        ret

paint_keys:
        mov bx, KEYS_TOP
.row:   call row_address
        xor bp, bp
.key:   mov ax, 0FFFFh
        mov dx, 0F0FFh
        cmp bx, KEYS_TOP + 15
        jae .put
        mov ax, [key_tops + bp]
        mov dx, [key_tops + bp + 2]
.put:   stosw
        xchg ax, dx
        stosw
        add bp, 4
        cmp bp, 7 * 4
        jb .same_octave
        xor bp, bp
.same_octave:
        inc cx
        cmp cx, ROW_BYTES / 4
        jb .key
        xor cx, cx
        inc bx
        cmp bx, ROWS
        jb .row
        ret

next_frame:
        mov dx, COLOUR_STATUS
        await_clear IN_RETRACE
        await_set IN_RETRACE
        test byte [frame], 7
        jnz .play
        call ripple
.play:  call play_tune
        cmp byte [step_age], 0
        jne float_notes
        call show_notes

; Each rises by two rows, which the foot of its sprite mends.
float_notes:
        mov bx, floaters
.next:  mov dx, [bx + floater.colours]
        test dx, dx
        jz .skip
        mov di, [bx + floater.address]
        mov si, note_sprite
        sub di, 2 * BANK_BYTES
        jns .draw
        add di, 4 * BANK_BYTES - ROW_BYTES
        test di, BANK_BYTES
        jz .draw
        mov di, [bx + floater.address]  ; it has reached the top
        mov si, blank_sprite
        mov word [bx + floater.colours], 0
.draw:  mov [bx + floater.address], di
        call draw_sprite
.skip:  add bx, floater_size
        cmp bx, floaters + FLOATERS * floater_size
        jb .next
        ret

; Moves the colours of the sea's six palette entries on by one.
ripple: mov bx, [ripple_phase]
        dec bx
        jns .turn
        mov bx, 2
.turn:  mov [ripple_phase], bx
        mov si, wave_entries
        call .three_entries
        add bx, glitter_colours - wave_colours - 3
        call .three_entries
        outb PALETTE_INDEX, 0           ; the picture is off while a palette register is chosen
        ret
.three_entries:
        mov cx, 3
.entry: lodsb
        and al, 0Fh
        or al, FIRST_PALETTE_REGISTER
        mov dx, PALETTE_INDEX
        out dx, al
        outb PALETTE_DATA, [wave_colours + bx]
        inc bx
        loop .entry
        ret

; Lights the key of each voice that begins a note, and sets a floater off above it.
show_notes:
        xor bp, bp
.voice: cmp byte [voices + bp + voice.age], 1
        jne .next
        mov di, [lit_keys + bp]
        mov si, blank_sprite
        call draw_sprite
        mov al, [voices + bp + voice.note]
        cmp al, x
        je .next
        dec ax
        aam 12
        mov bl, al
        mov bh, 0
        mov al, 7 * 4
        mul ah
        add al, [key_bytes + bx]
        push ax
        mov bl, [key_rows + bx]
        call row_address
        pop ax
        sub ax, backdrop
        add di, ax
        mov [lit_keys + bp], di
        mov bx, [newest_floater]
        add bx, floater_size
        and bx, FLOATERS * floater_size - 1
        mov [newest_floater], bx
        add ax, backdrop + (KEYS_TOP - SPRITE_ROWS) / 4 * ROW_BYTES
        mov [floaters + bx + floater.address], ax
        mov dx, [voices + bp + voice.colours]
        mov [floaters + bx + floater.colours], dx
        mov si, key_sprite
        call draw_sprite
.next:  add bp, voice_size
        cmp bp, 3 * voice_size
        jb .voice
        ret

; Puts the mask at SI, in colours DX, over the backdrop at screen address DI.
draw_sprite:
        mov cx, SPRITE_ROWS
.row:   mov ax, [backdrop + di]
        xor ax, dx
        and ax, [si]
        xor ax, [backdrop + di]
        stosw
        inc si
        inc si
        add di, BANK_BYTES - 2
        jns .next
        add di, ROW_BYTES - 4 * BANK_BYTES
.next:  loop .row
        ret

needs:  db "This demo needs a Tandy 1000.", 13, 10, "$"

; from, to, pairs of rows for each of four dithers
%macro blend 3
        times %3 db %1 * 11h, %1 * 11h
        times %3 db %2 << 4 | %1, %1 * 11h
        times %3 db %2 << 4 | %1, %1 << 4 | %2
        times %3 db %2 * 11h, %1 << 4 | %2
%endmacro
row_colours:
        times 10 db BLACK
        blend BLACK, BLUE, 6
        blend BLUE, MAGENTA, 4
        blend MAGENTA, LIGHT_RED, 3
        blend LIGHT_RED, YELLOW, 2
        times KEYS_TOP - 2 - HORIZON db BLUE * 11h
        times 2 db RED * 11h
logo_colours:
        times 8 db WHITE * 11h
        blend WHITE, LIGHT_CYAN, 2
        blend LIGHT_CYAN, LIGHT_GREEN, 2
        blend LIGHT_GREEN, YELLOW, 2
        times 8 db YELLOW * 11h
        blend YELLOW, WHITE, 3
sun_half_widths:
        db 3, 5, 7, 8, 9, 10, 11, 12, 12, 13, 13, 14, 14, 15, 15, 15, 16, 16, 16, 16
        times 8 db 17

wave_entries:
        db 22h, 33h, 66h
glitter_entries:
        db 77h, 88h, 99h
; Each list starts again, so that three can be read from any phase.
wave_colours:
        db 9, BLUE, BLUE, 9, BLUE
glitter_colours:
        db YELLOW, LIGHT_RED, MAGENTA, YELLOW, LIGHT_RED

; The far half of an octave, where the black keys are; then where each semitone lights up.
key_tops:
        db 0FFh, 0FFh, 0FFh, 0,  0, 0FFh, 0FFh, 0,  0, 0FFh, 0FFh, 0F0h,  0FFh, 0FFh, 0FFh, 0
        db 0, 0FFh, 0FFh, 0,  0, 0FFh, 0FFh, 0,  0, 0FFh, 0FFh, 0F0h
key_bytes:
        db 1, 3, 5, 7, 9, 13, 15, 17, 19, 21, 23, 25
%define LOW KEYS_TOP + 17
%define HIGH KEYS_TOP + 6
key_rows:
        db LOW, HIGH, LOW, HIGH, LOW, LOW, HIGH, LOW, HIGH, LOW, HIGH, LOW

note_sprite:
        db 00h, 0F0h, 00h, 0FFh, 00h, 0F0h, 00h, 0F0h, 0FFh, 0F0h, 0FFh, 0F0h
blank_sprite:
        times SPRITE_ROWS dw 0
key_sprite:
        times SPRITE_ROWS dw 0FFFFh
logo:   incbin "logo.bin"

; part, envelope, colour
%macro player 3
        dw %1, %2, %3 * 1111h
        db x, 0
%endmacro
voices: player lead, sung, LIGHT_GREEN
        player chords, plucked, LIGHT_MAGENTA
        player bass, thumbed, LIGHT_RED

; Attenuation, frame by frame.
sung:   db 3, 1, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3
plucked:
        db 4, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 15, 15, 15
thumbed:
        db 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 8

; "Last Ferry", in C.
lead:   db E5, _, _, G5, _, _, C6, _,    B5, _, _, G5, _, _, D5, _
        db C5, _, E5, _, A5, _, G5, E5,  G5, _, _, _, _, _, x, _
        db A5, _, _, F5, _, _, C6, _,    G5, _, _, E5, _, _, C5, _
        db D5, _, F5, _, A5, _, G5, F5,  D5, _, _, _, _, _, x, _
        db A5, _, C6, _, F6, _, E6, C6,  D6, _, _, B5, _, _, G5, _
        db B5, _, D6, _, E6, _, D6, B5,  C6, _, _, A5, _, _, E5, _
        db F5, _, A5, _, D6, _, C6, A5,  B5, _, G5, _, A5, _, B5, _
        db C6, _, _, _, _, _, _, _,      x, _, _, _, G4, A4, C5, D5
STEPS   equ $ - lead

MAJOR   equ 4
MINOR   equ 3
; Calls a macro with the root and the third of each bar.
%macro each_bar 1
        %1 C3, MAJOR
        %1 G3, MAJOR
        %1 A2, MINOR
        %1 E3, MINOR
        %1 F3, MAJOR
        %1 C3, MAJOR
        %1 D3, MINOR
        %1 G3, MAJOR
        %1 F3, MAJOR
        %1 G3, MAJOR
        %1 E3, MINOR
        %1 A2, MINOR
        %1 D3, MINOR
        %1 G3, MAJOR
        %1 C3, MAJOR
        %1 C3, MAJOR
%endmacro
%macro broken_chord 2
        times 2 db %1 + 12, %1 + 19, %1 + 24, %1 + 12 + %2
%endmacro
%macro bass_bar 2
        db %1, _, _, %1, _, _, %1 + 7, _
%endmacro
chords: each_bar broken_chord
bass:   each_bar bass_bar
drums:  times STEPS / 8 db KICK, _, HAT, _, SNARE, _, HAT, HAT

section .bss
ripple_phase:
        resw 1
newest_floater:
        resw 1
floaters:
        resb FLOATERS * floater_size
lit_keys:
        resb 3 * voice_size
backdrop:
        resb 4 * BANK_BYTES
