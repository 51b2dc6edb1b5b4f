# Drawn by dropbench. To draw it again, in this folder: gnuplot {{stem}}.gp
reset
set encoding utf8
width = {{width}}.0; height = {{height}}.0
density = {{density}}  # pixels of the picture for each of the page
set terminal pngcairo size density*width,density*height enhanced background "white" \
  font "Helvetica,10" fontscale density linewidth density
set output "{{stem}}.png"
data = "{{stem}}.bin"  # the panels in turn, each row by row from the bottom, little-endian

set border front lw 0.7 lc rgb "#555555"
set tics out nomirror scale 0.5 textcolor rgb "#222222"
set xtics offset 0,0.2
unset key
set object 1 rectangle from graph 0,0 to graph 1,1 behind fillcolor rgb "{{missing}}" \
  fillstyle solid noborder  # shows where a value is not finite

set palette defined ({{palette}})
{{colour_axis}}
set colorbox vertical user origin {{bar_left}}/width,{{bar_bottom}}/height \
  size {{bar_width}}/width,{{bar_height}}/height
set label 1 {{colour_label}} noenhanced center rotate by 90 \
  at screen {{label_left}}/width, screen ({{bar_bottom}} + {{bar_height}}/2.0)/height

set multiplot

{{panels}}
unset multiplot
unset output
