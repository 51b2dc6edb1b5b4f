# Drawn by dropbench. To draw it again, in this folder: gnuplot {{stem}}.gp
reset
set encoding utf8
width = {{width}}.0; height = {{height}}.0
set terminal svg size width,height dynamic enhanced background "white" \
  font "Helvetica,13"
set output "{{stem}}.svg"
data = "{{stem}}.dat"

set lmargin at screen {{left}}/width; set rmargin at screen {{right}}/width
set bmargin at screen {{bottom}}/height; set tmargin at screen {{top}}/height
set border lc rgb "#555555"
set tics scale 0.8,0.4 textcolor rgb "#222222"
set xtics offset 0,0.3
set grid xtics ytics lt 1 lw 0.6 lc rgb "#e3e3e3"
set key at screen 0.5, screen {{key_top}}/height center top vertical maxrows {{key_rows}} \
  Left reverse samplen {{key_sample}} noenhanced

set xlabel {{x_label}} noenhanced offset 0,0.7
{{x_axis}}
set label {{y_label}} noenhanced at screen 16/width, graph 0.5 center rotate by 90
{{y_axis}}

# A value that its axis cannot show leaves a gap in the curve.
x(value) = value > {{x_least}} && value < 1e300 ? value : NaN
y(value) = value > {{y_least}} && value < 1e300 ? value : NaN

plot \
{{plots}}
unset output
