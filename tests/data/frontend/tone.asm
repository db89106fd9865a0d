; Sounds 440 Hz on the speaker for 18 timer ticks, about a second.
        org 100h
        mov al, 0B6h
        out 43h, al
        mov ax, 1193182 / 440
        out 42h, al
        mov al, ah
        out 42h, al
        in al, 61h
        or al, 3
        out 61h, al
        mov cx, 18
tick:   hlt
        loop tick
        and al, ~3
        out 61h, al
        ret
