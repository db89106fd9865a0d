; Two parts on the one speaker: each note of `bass` borrows the first frames of a step from `lead`.

%include "notes.inc"

TIMER_HZ        equ 1193182
TIMER_2         equ 42h
TIMER_CONTROL   equ 43h
SQUARE_WAVE_ON_2 equ 0B6h
SYSTEM_CONTROL  equ 61h
SPEAKER_BITS    equ 03h
BASS_FRAMES     equ 3

; Call once a frame.
play_tune:
        call count_beat
        mov al, [lead + si]
        cmp al, _
        je .choose
        mov [lead_note], al
.choose:
        mov bl, [bass + si]
        cmp bl, _
        je .lead
        cmp byte [step_age], BASS_FRAMES
        jb .sound
.lead:  mov bl, [lead_note]
.sound: cmp bl, [sounding]
        je .done
        mov [sounding], bl
        cmp bl, x
        je silence
        mov bh, 0
        shl bx, 1
        mov al, SQUARE_WAVE_ON_2
        out TIMER_CONTROL, al
        mov ax, [timer_counts + bx]
        out TIMER_2, al
        mov al, ah
        out TIMER_2, al
        in al, SYSTEM_CONTROL
        or al, SPEAKER_BITS
        out SYSTEM_CONTROL, al
.done:  ret

silence:
        in al, SYSTEM_CONTROL
        and al, ~SPEAKER_BITS
        out SYSTEM_CONTROL, al
        ret

lead_note:
        db x
sounding:
        db x
timer_counts:
        divisors TIMER_HZ
